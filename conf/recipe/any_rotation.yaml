# @package _global_
# The device's axes in any orientation, without the gyroscope.
defaults:
  - override /augment: any_rotation

gyroscope: false
