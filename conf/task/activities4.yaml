# @package _global_
# Design C's four activities, breathing normally.
defaults:
  - _self_
  - override /dataset: [pdiot_respeck]
  - override /window: wearable
  - override /augment: warp

task:
  name: activities4
  classes:
    sitting_or_standing: [sitting/normal, standing/normal]
    lying: [lying*/normal]
    walking: [walking, upstairs, downstairs]
    running: [running, jogging]
  ignore:
    - shuffling
    - miscellaneous
    - "*/coughing"
    - "*/hyperventilating"
    - "*/singing"
    - "*/talking"
    - "*/eating"
    - "*/laughing"
