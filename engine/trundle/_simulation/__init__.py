"""One tick, and its order. Nothing here knows the wall clock or the window."""
