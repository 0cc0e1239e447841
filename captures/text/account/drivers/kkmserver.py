"""KkmServer, which reports a device's error as "142-ККТ: text" above the list of the bytes."""

from captures.text.account.entries import Driver

DRIVER = Driver(
    "KkmServer",
    ("-ККТ:", "Низкоуровневые команды", "KkmServer"),
    (
        ("summary", r"\b\d{1,3} ?- ?ККТ:"),
        ("raised", r"\"Error\": ?\"[^\"]"),
    ),
)
