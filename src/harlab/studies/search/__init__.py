"""What a search of equal time changes for each of some models."""
