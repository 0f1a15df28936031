"""Loading and running ONNX files: devices, metadata and the stem's table."""
