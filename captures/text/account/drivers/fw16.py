"""Pilot's Fw16 driver. It logs no calls of the program, so its own name for the command stands for one."""

from captures.text.account.entries import Driver

DRIVER = Driver(
    "Fw16",
    ("FW16", "Fw16", "FW21", "EcrException"),
    (
        ("call", r"Команда FW\d\d: \[\d+\] +(?P<name>[A-Z]\w+)"),
        ("call", r"Команда FW\d\d: (?P<name>\[\d+\])"),
        ("answered", r"Код ответа FW\d\d: \[0\]"),
        ("refused", r"Код ответа FW\d\d: \[\d"),
        ("raised", r"Exception(?::| \(0x)"),
    ),
)
