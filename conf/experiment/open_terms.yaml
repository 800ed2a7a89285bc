# @package _global_
# The shipped model's recipe, on only the data sets under an MIT or CC BY licence.
defaults:
  - override /dataset: [motionsense, wisdm2019, oxford, harth, har70, qrowd, slade]
  - override /task: daily_life
  - override /window: phone
  - override /split: subject_folds
  - override /augment: none
  - override /model: everyday

split:
  validation_share: 0.02
