"""Users' files: one table reader, and the formats built on it."""
