"""Checkpoints to ONNX files: export, quantization and graph rewriting."""
