"""What a capture arrives wrapped in: archives, e-mails, chat exports and documents. Nothing is unpacked to disk."""
