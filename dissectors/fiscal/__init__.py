"""What every online cash register shares: the fiscal storage (ФН) and the tags of the fiscal data format (ФФД)."""
