"""Shtrih's OPOS driver. It logs a call, and then the same again with its result."""

from captures.text.account.entries import Driver

_CALL = r"ToleFiscalPrinter\.(?P<name>\w+)"

DRIVER = Driver(
    "OPOS",
    ("ToleFiscalPrinter", "TSharedPrinter", "TFiscalPrinterImpl", "TFiscalPrinterDevice", "TSocketPort", " ] [0"),
    (
        ("raised", r"ToleFiscalPrinter\.GetPropertyNumber\(.?PIDX_ResultCodeExtended.?\) ?= ?[1-9]"),
        ("routine", r"ToleFiscalPrinter\.(?:[GS]etProperty|Get_|COFreezeEvents)"),
        ("returned", rf"{_CALL}(?:\(.*\))? ?= ?(?P<code>\d{{1,3}})\s*$"),
        ("started", r"ToleFiscalPrinter\.Open(?:Service)?\("),
        ("call", rf"{_CALL}(?:\((?P<arguments>.*)\))?\s*$"),
        ("port", r"TSocketPort\.Connect\((?P<port>[\w.-]+, ?\d{1,5})\b"),
        # Its trace of a method's steps is logged as errors.
        ("routine", r"\[ERROR\] T\w+(?:\.\w+)+(?:: ?OK)?\s*$"),
        ("failure", r"\[ERROR\] +\S"),
    ),
    is_plain=True,
)
