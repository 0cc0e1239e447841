"""Live sources: a serial tap, a proxy and a network sniffer, each of which records before anything is decoded."""
