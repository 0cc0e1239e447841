"""Shtrih's drivers for Windows: DrvFR for registers, and DrvLP for scales, which is taken to log alike."""

from captures.text.account.entries import Driver

_OBJECT = r"TDrv(?:FR|LP)[ .]"

DRIVER = Driver(
    "DrvFR",
    ("TDrvFR", "TDrvLP", "TFiscalPrinter", "TPrinterProtocol", "TComPort", "TTCPSocketDriver"),
    (
        ("property", rf"{_OBJECT}Set_(?P<name>\w+): (?P<arguments>.*?)\s*$"),
        ("raised", rf"{_OBJECT}Get_ResultCode: -?[1-9]"),
        ("routine", rf"{_OBJECT}[GS]et_"),
        ("started", rf"{_OBJECT}Create\s*$"),
        ("returned", rf"{_OBJECT}(?P<name>[A-Z]\w+): (?:(?P<code>-?\d{{1,3}})|OK)\s*$"),
        ("call", rf"{_OBJECT}(?P<name>[A-Z]\w+)\s*$"),
        ("refused", r"\[ERROR\] .{0,40}\(\d{1,3}, [0-9A-F]{1,2}h\)"),
        ("failure", r"\[ERROR\] +\S"),
        ("port", r"TComPort[ .]Open:? (?P<port>COM\d+)"),
        ("port", r"OpenPort:? (?P<port>[\w.-]+:\d{1,5})\b"),
    ),
    is_plain=True,
)
