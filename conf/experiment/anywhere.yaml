# @package _global_
# The recipe `anywhere` on the six sets of scripted bouts. See docs/placements.md.
defaults:
  - override /dataset: [wisdm, motionsense, uci_har, selfback, wisdm2019, oxford]
  - override /task: met
  - override /window: phone
  - override /split: subject_folds
  - override /augment: none
  - override /model: anywhere

split: {validation_share: 0.02}  # It does not stop early, so validation only draws the curve.
