"""What is printed: exchanges and findings as text, JSON, CSV and HTML."""
