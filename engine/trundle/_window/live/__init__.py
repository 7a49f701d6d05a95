"""What is behind a screen: the run against the wall clock, and the user's files. Nothing here draws."""
