_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.mhart.MHart
  _partial_: true
  width: 32
  feed_forward: 128
  heads: 4
  max_tokens: 25
  dropout: 0.1
optimizer: {_target_: harlab.training.muon.DenseMuon, _partial_: true, lr: 0.005, weight_decay: 0.05}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 30}
epochs: 2
windows_per_epoch: 50000
min_steps_per_epoch: 150
patience: 3
batch_size: 128
clip_norm: 3
cut: ${.epochs} epochs of at most ${.windows_per_epoch} windows, by Muon with a falling learning rate.
uncut:
  optimizer: {_target_: torch.optim.Adam, lr: 0.001, weight_decay: 0, fused: true}
  schedule: {steps: 10, decay: 0}
  epochs: 100
  windows_per_epoch: null
  min_steps_per_epoch: null
