"""Where bytes come from and go: files, serial ports, the network and the pcapng writer. Knows no protocol."""
