# @package _global_
# Five stationary postures, each with three kinds of breathing.
defaults:
  - _self_
  - override /dataset: [pdiot_respeck]
  - override /window: wearable
  - override /augment: warp

task:
  name: posture_breathing3
  class_parts: [activity, breathing]
  classes:
    sitting_or_standing/normal: [sitting/normal, standing/normal]
    sitting_or_standing/coughing: [sitting/coughing, standing/coughing]
    sitting_or_standing/hyperventilating: [sitting/hyperventilating, standing/hyperventilating]
    lying_back/normal: [lying_back/normal]
    lying_back/coughing: [lying_back/coughing]
    lying_back/hyperventilating: [lying_back/hyperventilating]
    lying_stomach/normal: [lying_stomach/normal]
    lying_stomach/coughing: [lying_stomach/coughing]
    lying_stomach/hyperventilating: [lying_stomach/hyperventilating]
    lying_left/normal: [lying_left/normal]
    lying_left/coughing: [lying_left/coughing]
    lying_left/hyperventilating: [lying_left/hyperventilating]
    lying_right/normal: [lying_right/normal]
    lying_right/coughing: [lying_right/coughing]
    lying_right/hyperventilating: [lying_right/hyperventilating]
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
