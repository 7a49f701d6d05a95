"""Plain scripts: ordinary programs that make their own `Robot()`, and wait with `time.sleep`."""
