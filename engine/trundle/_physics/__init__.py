"""Bodies, wheels and queries. Only this package imports pymunk."""
