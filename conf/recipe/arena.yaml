# @package _global_
# WHAR Arena's training in place of any network's own, and no augmentation.
defaults:
  - _self_
  - training/arena@model
  - override /augment: none

# Cleared first, or Hydra would merge the model's own settings into the Arena's.
model:
  optimizer: null
  schedule: null
  balance: []
  windows_per_epoch: null
  min_steps_per_epoch: null
  clip_norm: null
  imitations: null
  # `budget=full` still chooses a network's size, but not its training.
  uncut:
    optimizer: ${model.optimizer}
    schedule: ${model.schedule}
    epochs: ${model.epochs}
    batch_size: ${model.batch_size}
