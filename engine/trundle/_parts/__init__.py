"""What a robot carries: sensors and actuators, one file for each kind."""
