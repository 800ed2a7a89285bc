"""The winner as one checked ONNX file, with what an app developer needs beside it."""
