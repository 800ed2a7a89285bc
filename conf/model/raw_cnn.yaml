_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.hybrid.Hybrid
  _partial_: true
  filters: [32, 48, 64]
  kernels: [9, 5, 3]
  strides: [4, 2, 2]
  feature_widths: []
  head_widths: [64]
  dropout: 0.3
optimizer: {_target_: torch.optim.Adam, _partial_: true, lr: 0.001, fused: true}
epochs: 30
patience: 3
batch_size: 256
balance: [target]
