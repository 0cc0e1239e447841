"""pcap and pcapng: reading them without Scapy or Wireshark, and writing them."""

from captures.pcap.reader import read_packets, recognise

__all__ = ["read_packets", "recognise"]
