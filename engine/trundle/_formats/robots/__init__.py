"""Robot models, and the logs of real robots."""
