# @package _global_
# The shipped model, adapted to the data sets that you name. See docs/fine-tuning.md.
defaults:
  - override /task: daily_life
  - override /window: phone
  - override /split: few_people
  - override /augment: none
  - override /model: fine_tuned

seeds: [0]
