_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.separable_cnn.SeparableCnn
  _partial_: true
  filters: [32, 48, 64]
  dilations: [1, 2, 4]
  strides: [3, 2, 2]
  kernel: 5
  head_widths: [32]
  dropout: 0.1
optimizer: {_target_: harlab.training.muon.DenseMuon, _partial_: true, lr: 0.01, weight_decay: 0.05}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 30}
epochs: 3
min_steps_per_epoch: 100
batch_size: 128
cut: ${.epochs} epochs in batches of ${.batch_size}, by Muon with a falling learning rate.
uncut:
  optimizer: {_target_: torch.optim.Adam, lr: 0.001, weight_decay: 0, fused: true}
  schedule: null
  epochs: 10
  min_steps_per_epoch: null
  batch_size: 32
