"""The state behind the screens: a run in real time, and the user's files. Nothing here draws."""
