"""Carries a running script's state over to its new text after a save."""
