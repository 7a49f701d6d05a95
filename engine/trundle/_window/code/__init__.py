"""The script beside the world: its highlighted text, and what it did in the tick on show."""
