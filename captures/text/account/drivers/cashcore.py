"""The cashcore firmware of Android tills, which logs each command's result in words."""

from captures.text.account.entries import Driver

_COMMAND = r"КОМАНДА (?:ККТ )?[0-9A-Fa-f]{2,4}[hH]"

DRIVER = Driver(
    "cashcore",
    ("КОМАНДА ККТ", "ОШИБОК НЕТ", "от ККТ:", "cashcore"),
    (
        ("answered", rf"{_COMMAND}.{{0,130}}?: \W?ОШИБОК НЕТ"),
        ("refused", r"Код ошибки [0-9A-Fa-f]{1,2}h \(\d+\)"),
    ),
)
