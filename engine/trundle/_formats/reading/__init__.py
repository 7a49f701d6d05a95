"""What every format shares: tables, line numbers, and errors that name the fix."""
