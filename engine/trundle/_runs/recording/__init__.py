"""A run's frames and journal: recording them, reading them back, and rewinding."""
