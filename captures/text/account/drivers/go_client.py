"""The Go client for Shtrih registers. It announces every reply, and dumps only some."""

from captures.text.account.entries import Driver

DRIVER = Driver(
    "Shtrih Go client",
    ("send frame:", "ive frame:", "shtrih/client.go"),
    (
        ("announced", r"<- rece?ive frame:"),
        ("failure", r"(?:ERROR|FATAL)\s+shtrih/"),
    ),
)
