"""What files may say, as frozen and validated data."""
