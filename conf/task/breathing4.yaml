# @package _global_
# Four kinds of breathing, in any stationary posture.
defaults:
  - _self_
  - override /dataset: [pdiot_respeck]
  - override /window: wearable
  - override /augment: warp

task:
  name: breathing4
  classes:
    normal: [sitting/normal, standing/normal, lying*/normal]
    coughing: ["*/coughing"]
    hyperventilating: ["*/hyperventilating"]
    other: ["*/singing", "*/talking", "*/eating", "*/laughing"]
  ignore: [walking, shuffling, upstairs, downstairs, running, miscellaneous]
