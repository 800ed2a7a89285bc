# Leaky: a person, and even half of a window, is on both sides. For replication only.
_target_: harlab.windows.protocols.RandomWindows
folds: 5
validation_share: 0.1
shuffle_seed: 0
