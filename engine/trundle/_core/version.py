"""Trundle's version. A test holds it equal to pyproject.toml's, which a checkout has not always installed."""

VERSION = "0.2.0"
