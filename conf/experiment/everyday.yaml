# @package _global_
# The shipped model's recipe, on scripted bouts and on daily life. See docs/placements.md.
defaults:
  - override /dataset: [wisdm, motionsense, uci_har, selfback, wisdm2019, oxford,
                        harth, har70, sens, affectiveroad, paal, qrowd, slade, swimming]
  - override /task: daily_life
  - override /window: phone
  - override /split: subject_folds
  - override /augment: none
  - override /model: everyday

split:
  validation_share: 0.02  # It does not stop early, so validation only draws the curve.
