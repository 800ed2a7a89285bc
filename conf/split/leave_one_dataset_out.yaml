# @package _global_
seeds: all
split:
  _target_: harlab.windows.protocols.DatasetFolds
  test: null  # Or a list of data sets, to test on those alone.
  validation_share: 0.125
  shuffle_seed: 0
