"""The window's screens: the gallery, the viewer of recordings, the live player and its editor."""
