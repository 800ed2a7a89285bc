# @package _global_
# The device's axes, with rotations within ±60°.
defaults:
  - override /augment: rotate_warp
