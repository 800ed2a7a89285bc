_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.inception_time.InceptionTime
  _partial_: true
  filters: 8
  kernels: [19, 9, 5]
  blocks: 2
  rate: 25
optimizer: {_target_: torch.optim.AdamW, _partial_: true, lr: 0.01, weight_decay: 0.05, fused: true}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 20}
epochs: 3
batch_size: 64
cut: ${.network.filters} filters in place of 32, at ${.network.rate} Hz, for ${.epochs} epochs.
uncut: {network: {filters: 32, kernels: [39, 19, 9], rate: null}, optimizer: {lr: 0.001}, epochs: 30}
