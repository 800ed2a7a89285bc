"""Accuracy against size: the shipped recipe packed and pruned, and with other networks."""
