"""The Python that a script runs in: its imports, its builtins and its time limit."""
