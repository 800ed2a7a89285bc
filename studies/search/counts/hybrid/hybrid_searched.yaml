# The best of 20 trials, by the validation people of seed 0.
defaults: [hybrid, _self_]
network:
  _target_: harlab.models.hybrid.Hybrid
  _partial_: true
  filters:
  - 24
  - 32
  - 48
  kernels:
  - 9
  - 7
  - 7
  strides:
  - 4
  - 2
  - 2
  feature_widths:
  - 64
  head_widths:
  - 64
  dropout: 0.0705
optimizer:
  _target_: torch.optim.Adam
  _partial_: true
  lr: 0.00548
  fused: true
epochs: 7
batch_size: 128
schedule:
  _target_: harlab.training.schedules.warm_up_then_decay
  _partial_: true
  steps: 50
