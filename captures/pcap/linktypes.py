"""Link types, numbered as in the tcpdump.org registry."""

NULL = 0
ETHERNET = 1
PPP = 9
PPP_HDLC = 50
RAW_IP = 101
LOOP = 108
LINUX_COOKED = 113
USER0 = 147
USER15 = 162
USBMON = 189
USBMON_MMAPPED = 220
IPV4 = 228
IPV6 = 229
USBPCAP = 249
RTAC_SERIAL = 250
EXPORTED_PDU = 252
LINUX_COOKED_2 = 276

# Old files, and libpcap on a live interface, give raw IP the system's own number: 12, or 14 on OpenBSD.
BARE_IP = frozenset({RAW_IP, IPV4, IPV6, 12, 14})
USB = frozenset({USBMON, USBMON_MMAPPED, USBPCAP})

_NAMES = {
    105: "Wi-Fi (802.11)",
    127: "Wi-Fi (802.11)",
    187: "Bluetooth",
    201: "Bluetooth",
    **dict.fromkeys((288, 293, 294, 295), "USB wire packets"),
}


def describe(link_type: int) -> str:
    return _NAMES.get(link_type) or f"link type {link_type}"
