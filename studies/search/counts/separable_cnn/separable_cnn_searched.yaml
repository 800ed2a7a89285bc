# The best of 11 trials, by the validation people of seed 0.
defaults: [separable_cnn, _self_]
network:
  _target_: harlab.models.separable_cnn.SeparableCnn
  _partial_: true
  filters:
  - 32
  - 48
  - 64
  dilations:
  - 1
  - 2
  - 4
  strides:
  - 3
  - 2
  - 2
  kernel: 7
  head_widths:
  - 32
  dropout: 0.0273
optimizer:
  _target_: torch.optim.Adam
  _partial_: true
  lr: 0.0046
  fused: true
epochs: 8
schedule:
  _target_: harlab.training.schedules.warm_up_then_decay
  _partial_: true
  steps: 50
