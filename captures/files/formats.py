"""The names that --input-format takes."""

from captures.text import TEXT_FORMATS

PACKET_FORMATS = ("pcap", "pcapng", "wireshark")
INPUT_FORMATS = (*PACKET_FORMATS, *TEXT_FORMATS, "raw")
