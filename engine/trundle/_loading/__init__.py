"""From files and a seed to a world that is ready to run."""
