# @package _global_
# A device in a pocket tells sitting from standing. Normal breathing only.
defaults:
  - _self_
  - override /dataset: [pdiot_fused]
  - override /window: wearable
  - override /augment: warp

task:
  name: activities12
  classes:
    sitting: [sitting/normal]
    standing: [standing/normal]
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
