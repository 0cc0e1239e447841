"""The off-line protocol of the "АС" registers. It is known from its document alone, and has never met a real device."""

from dissectors.as_offline.protocol import AsOfflineProtocol

PROTOCOL = AsOfflineProtocol()
