"""Loading, running and reloading controller scripts. Nothing here knows the physics."""
