"""Fit a model on each seed's training people, and keep its predictions and its ONNX graph."""
