"""Shtrih's cross-platform driver. People strip its prefix down to the level, so the patterns need no more."""

from captures.text.account.entries import Driver

DRIVER = Driver(
    "fr_drv_ng",
    ("fr_drv", "classic_interface", "IO_0x", "[ci_", "execution took", "io_url", "Get_ResultCode()", "[T] Set_",
     "() fail", "[D] -> ", "[E] read problem", "[E] Inout"),
    (
        ("property", r"\[T\] Set_(?P<name>\w+)\(`(?P<arguments>.*)`\)"),
        ("raised", r"Get_ResultCode\(\) -> `-?[1-9]"),
        ("raised", r"\[[TD]\] \w+\(\) fail"),
        ("routine", r"\[T\] [GS]et_"),
        ("returned", r"\[[TD]\] (?P<name>[A-Z]\w+)\(\) ok"),
        ("call", r"\[T\] (?P<name>[A-Z]\w+)\(\)\s*$"),
        ("answered", r"return code: 0\b"),
        ("refused", r"return code: \d"),
        ("failure", r"return code: -\d+(?: execution took (?P<number>\d{1,9}))?"),
        ("waited", r"<-\s*$"),
        ("port", r"io_url looks good: (?P<port>\w+://[^?\s]+)(?:\S*?baudrate=(?P<number>\d{1,7}))?"),
        ("raised", r"io_url looks bad"),
        ("started", r"\] fr_drv_ng log start!"),
        ("failure", r"open\(\) false|\] unable to connect|\[E\] \S"),
    ),
    is_plain=True,
)  # fmt: skip
