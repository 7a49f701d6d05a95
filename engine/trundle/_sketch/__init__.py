"""From an Arduino sketch to a program for this machine."""
