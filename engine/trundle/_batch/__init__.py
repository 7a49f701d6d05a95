"""Many runs: on all cores or on a cluster, graded or searched."""
