"""From a bare fit to a checked ONNX file, with its metadata, golden vectors and smaller copies."""
