"""Changing the user's files on their behalf, and nothing else in them."""
