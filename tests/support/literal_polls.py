"""A healthy status query of each family, and the same with a state to report."""

from tests.support.literal_families import as_offline, pilot, prim


def register_status(submode=0, mode=2):
    return "10 1E000000", f"10 00 1E 9202 {mode:02X} {submode:02X} 00 9F E1 00 00 00 000000"


def scale_mode(submode=0):
    return "12", f"12 00 0000 {submode:02X}"


def pilot_status(printer="00"):
    return pilot(101, "00", f"2F 00 00 {printer}")


def prim_status(printer="1212121212", result="0000"):
    return prim("39", "", "0000;", status=f"88;0009;{result};{printer};")


def as_status(error="00"):
    return as_offline("'u' 0B", f"'U' 1F {error} 02 00 03 00 0A01 00 150326 1742 12345678 01 06 500100732259")


HEALTHY = {
    "shtrih-kkt": register_status(),
    "shtrih-print": scale_mode(),
    "pilot": pilot_status(),
    "prim": prim_status(),
    "as-offline": as_status(),
}
