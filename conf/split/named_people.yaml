# @package _global_
seeds: all
split:
  _target_: harlab.windows.named_people.NamedPeople
  test: []  # Such as [2, 4]; among several data sets, [uci_har/2, wisdm/4].
  validation: []  # With none, `validation_share` of the other people are drawn.
  validation_share: 0.125
  shuffle_seed: 0
