"""Makes a capture fit to send to a vendor: private values get stand-ins, and what cannot be decoded is blanked."""

from analyzer.redaction.exchanges import base_name, redacted

__all__ = ["base_name", "redacted"]
