"""The file formats, each from its text to validated values."""
