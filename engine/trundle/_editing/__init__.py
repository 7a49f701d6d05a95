"""Edits the user's worlds and scripts, and keeps their comments and formatting."""
