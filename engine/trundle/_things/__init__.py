"""What stands or lies in a world, one file for each kind. `WorldFile` lists them."""
