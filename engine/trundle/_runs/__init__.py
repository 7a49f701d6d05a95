"""A run: how it is set up, and the order of one tick. Nothing here draws."""
