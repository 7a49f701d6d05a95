"""Tile maps, mazes, ROS maps and obstacle fields."""
