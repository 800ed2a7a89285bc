# @package _global_
# Sitting and standing look alike from the ribs, so they are one class. Normal breathing only.
defaults:
  - _self_
  - override /dataset: [pdiot_respeck]
  - override /window: wearable
  - override /augment: warp

task:
  name: activities11
  classes:
    sitting_or_standing: [sitting/normal, standing/normal]
    lying_back: [lying_back/normal]
    lying_stomach: [lying_stomach/normal]
    lying_left: [lying_left/normal]
    lying_right: [lying_right/normal]
    walking: [walking]
    shuffling: [shuffling]
    upstairs: [upstairs]
    downstairs: [downstairs]
    running: [running]
    miscellaneous: [miscellaneous]
  ignore: ["*/coughing", "*/hyperventilating", "*/singing", "*/talking", "*/eating", "*/laughing"]
