"""Finding, reading and writing files as people have them."""
