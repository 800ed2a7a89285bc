"""Features as PyTorch modules, so that training and the exported graph share one definition.

Each takes a `Problem` and maps windows `[batch, sample, channel]` to `[batch, feature]`.
"""
