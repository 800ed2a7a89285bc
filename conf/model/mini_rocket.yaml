_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.mini_rocket.MiniRocket
  _partial_: true
  features: 2520
  rate: 25
optimizer: {_target_: torch.optim.AdamW, _partial_: true, lr: 0.001, weight_decay: 0.05, fused: true}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 20}
epochs: 2
batch_size: 64
cut: ${.network.features} features in place of 9,996, at ${.network.rate} Hz, for ${.epochs} epochs.
uncut: {network: {features: 9996, rate: null}, epochs: 30}
