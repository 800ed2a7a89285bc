# @package _global_
# Orientation-invariant signals, with online augmentation.
defaults:
  - override /augment: rotate_warp
  - override /frame: gravity
  - override /imitations: strangers
