"""Augmentations that turn ink into a photo or a scan: distortion, paint, backgrounds, camera.

Ink is `(height, width)` uint8 coverage, 255 inside a stroke. A picture is `(height, width, 3)`
uint8 RGB. Sizes are (width, height) and boxes (left, top, right, bottom), in pixels.
"""
