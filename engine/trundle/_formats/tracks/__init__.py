"""Line tracks and walled roads."""
