# @package _global_
seeds: all
split:
  _target_: harlab.windows.protocols.SubjectFolds
  folds: null
  validation_share: 0.125
  shuffle_seed: 0
