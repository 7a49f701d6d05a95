"""Many runs: storing them, ranking them, and searching parameters."""
