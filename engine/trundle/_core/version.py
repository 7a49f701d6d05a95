"""Trundle's version. It is repeated here because a checkout may not be installed; a test checks pyproject.toml."""

VERSION = "0.3.0"
