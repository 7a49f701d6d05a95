"""Watches one tick of a script: its lines, its variables and its commands."""
