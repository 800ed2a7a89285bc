_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.cnn_lstm.CnnLstm
  _partial_: true
  filters: [32, 64]
  kernels: [7, 5]
  hidden: 64
  dropout: 0.3
optimizer: {_target_: torch.optim.Adam, _partial_: true, lr: 0.001, fused: true}
epochs: 15
patience: 3
batch_size: 128
clip_norm: 3
