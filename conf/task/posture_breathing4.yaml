# @package _global_
# Five stationary postures, each with four kinds of breathing.
defaults:
  - _self_
  - override /dataset: [pdiot_respeck]
  - override /window: wearable
  - override /augment: warp

task:
  name: posture_breathing4
  class_parts: [activity, breathing]
  classes:
    sitting_or_standing/normal: [sitting/normal, standing/normal]
    sitting_or_standing/coughing: [sitting/coughing, standing/coughing]
    sitting_or_standing/hyperventilating: [sitting/hyperventilating, standing/hyperventilating]
    sitting_or_standing/other:
      - sitting/singing
      - sitting/talking
      - sitting/eating
      - sitting/laughing
      - standing/singing
      - standing/talking
      - standing/eating
      - standing/laughing
    lying_back/normal: [lying_back/normal]
    lying_back/coughing: [lying_back/coughing]
    lying_back/hyperventilating: [lying_back/hyperventilating]
    lying_back/other: [lying_back/singing, lying_back/talking, lying_back/laughing]
    lying_stomach/normal: [lying_stomach/normal]
    lying_stomach/coughing: [lying_stomach/coughing]
    lying_stomach/hyperventilating: [lying_stomach/hyperventilating]
    lying_stomach/other: [lying_stomach/singing, lying_stomach/talking, lying_stomach/laughing]
    lying_left/normal: [lying_left/normal]
    lying_left/coughing: [lying_left/coughing]
    lying_left/hyperventilating: [lying_left/hyperventilating]
    lying_left/other: [lying_left/singing, lying_left/talking, lying_left/laughing]
    lying_right/normal: [lying_right/normal]
    lying_right/coughing: [lying_right/coughing]
    lying_right/hyperventilating: [lying_right/hyperventilating]
    lying_right/other: [lying_right/singing, lying_right/talking, lying_right/laughing]
  ignore: [walking, shuffling, upstairs, downstairs, running, miscellaneous]
