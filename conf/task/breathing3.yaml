# @package _global_
# Three kinds of breathing, in any stationary posture.
defaults:
  - _self_
  - override /dataset: [pdiot_respeck]
  - override /window: wearable
  - override /augment: warp

task:
  name: breathing3
  classes:
    normal: [sitting/normal, standing/normal, lying*/normal]
    coughing: ["*/coughing"]
    hyperventilating: ["*/hyperventilating"]
  ignore:
    - walking
    - shuffling
    - upstairs
    - downstairs
    - running
    - miscellaneous
    - "*/singing"
    - "*/talking"
    - "*/eating"
    - "*/laughing"
