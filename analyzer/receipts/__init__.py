"""Receipts and PLU uploads, rebuilt from exchanges."""

from analyzer.receipts.collector import Receipts, rebuilt
from analyzer.receipts.model import Adjustment, Item, Payment, PluRow, PluUpload, Receipt, Rejection, SentTag

__all__ = [
    "Adjustment",
    "Item",
    "Payment",
    "PluRow",
    "PluUpload",
    "Receipt",
    "Receipts",
    "Rejection",
    "SentTag",
    "rebuilt",
]
