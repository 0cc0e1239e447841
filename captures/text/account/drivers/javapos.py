"""Shtrih's JavaPOS driver, under any logger: the class comes before the message, with " - " or ": " between."""

from captures.text.account.entries import Driver

_SERVICE = r"FiscalPrinterService\]? ?[-:] (?:Shtrih JPOS \[[^\]]{1,40}\] )?"
_CLASS = r"(?:com\.shtrih|c\.s)\."

DRIVER = Driver(
    "JavaPOS",
    ("com.shtrih.", " c.s.", "JposException", "FiscalPrinterService", "connectDevice(", "PrinterProtocol_",
     "<- timeout"),
    (
        ("port", r"connectDevice\((?P<port>[^,()]{1,60}), (?P<number>\d{1,7})"),
        ("started", rf"{_SERVICE}open\("),
        ("returned", rf"{_SERVICE}(?P<name>[a-z]\w+)(?:\(.*\))?: OK\b"),
        ("call", rf"{_SERVICE}(?P<name>[a-z]\w+)\((?P<arguments>.*)\)\s*$"),
        ("settings", r"portName ?[:=] ?\"?(?P<port>[\w/.:-]{3,60})"),
        ("waited", r"<- timeout \d"),
        ("answered", r"h, [^=]{1,80} = 0, \d+ ms"),
        ("raised", r"JposException[:.] "),
        ("routine", r"JposException\s*$"),
        ("refused", r"[-:] [1-9]\d{0,2}, [^\W\d].{2,160}, (?:[0-9A-F]{2})+\s*$"),
        ("failure", r"(?:Device|SmFiscalPrinter)Exception: "),
        ("failure", rf"(?:ERROR|FATAL)\b.{{0,40}}?{_CLASS}"),
        ("failure", r"^[\s>]*(?:Caused by:? )?(?:java|gnu)\.[\w.]+(?:Exception|Error)(?::|\s*$)"),
        ("failure", rf"E[/ ]{_CLASS}"),
    ),
    is_plain=True,
)  # fmt: skip
