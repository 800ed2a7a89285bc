# @package _global_
# The best model found for breathing.
defaults:
  - override /task: posture_breathing4
  - override /augment: none
  - override /model: worn_cnn

window: {overlap: 0.8}
model:
  network: {members: 3}
  epochs: 4
