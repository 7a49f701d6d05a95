"""Python scripts as controllers: the `Robot` that they are given, and the host that runs them."""
