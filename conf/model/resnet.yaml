_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.resnet.ResNet
  _partial_: true
  filters: [16, 32, 32]
  kernels: [7, 5, 3]
  rate: 25
  always_project: false  # A block that keeps its width has only batch norm as its shortcut.
optimizer: {_target_: torch.optim.AdamW, _partial_: true, lr: 0.01, weight_decay: 0.05, fused: true}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 20}
epochs: 3
batch_size: 64
cut: A quarter of the filters, at ${.network.rate} Hz, for ${.epochs} epochs.
uncut: {network: {filters: [64, 128, 128], rate: null}, optimizer: {lr: 0.001}, epochs: 30}
