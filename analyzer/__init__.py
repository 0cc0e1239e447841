"""Detection, pairing, timing, findings, receipts and comparison."""
