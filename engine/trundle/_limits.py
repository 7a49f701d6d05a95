"""Bounds on input, set well above real use. docs/worlds.md lists them."""

FILE_BYTES = 20_000_000
COORDINATE = 10_000.0
ROBOTS = 1_000
POLYGON_CORNERS = 500
GENERATED_OBSTACLES = 10_000
BEAMS = 10_000
CONTROL_RATE = 1_000
