"""From ink to a photo or a scan: distortion, paint, backgrounds and the camera."""
