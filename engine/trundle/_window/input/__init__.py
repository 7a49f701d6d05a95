"""Turns keyboard and mouse events into commands and inputs."""
