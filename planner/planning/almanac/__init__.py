"""The tables that a field party carries."""
