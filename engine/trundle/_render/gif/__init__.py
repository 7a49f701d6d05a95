"""Writing a run as a GIF."""
