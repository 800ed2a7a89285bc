# @package _global_
# The best model found for activities. Gaits differ more between people than breathing does.
defaults:
  - override /task: activities11
  - override /model: worn_cnn

window: {overlap: 0.8}
augment: {share: 1, speed: [0.8, 1.25]}
model:
  network:
    tilt_degrees: 20
    gain: 0.3
    axis_gain: 0.25
    along_gravity: true
    peaks: true
    members: 3
    per_device: true
  epochs: 5
