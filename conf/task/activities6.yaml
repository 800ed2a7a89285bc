# @package _global_
# The six activities of the phone data sets.
defaults:
  - _self_
  - override /augment: warp  # Only the tilt of a pocket tells sitting from standing.

task:
  name: activities6
  classes:
    sitting: [sitting]
    standing: [standing]
    walking: [walking]
    upstairs: [upstairs]
    downstairs: [downstairs]
    jogging: [jogging, running]
  ignore: [lying*, shuffling, miscellaneous]
