_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.tcn.Tcn
  _partial_: true
  filters: 32
  kernel: 5
  dilations: [1, 2, 4]
  dropout: 0.2
optimizer: {_target_: torch.optim.Adam, _partial_: true, lr: 0.001, fused: true}
epochs: 15
patience: 3
batch_size: 128
