# Like `everyday`, for classes without activities and for scripted bouts alone. See docs/placements.md.
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.plain_cnn.PlainCnn
  _partial_: true
  filters: [24, 32, 48, 48, 48]
  kernels: [5, 5, 5, 5, 3]
  strides: [2, 2, 2, 1, 1]
  label_smoothing: 0
  peaks: true
frame:
  _target_: harlab.features.gravity_frame.GravityFrame
  _partial_: true
  signals: [vertical, sway, total, effort, has_gravity, strength, with_bounce, with_slope, with_jolts]
  rate: 25
  relative: false
imitations:
  _target_: harlab.augment.strangers.Strangers
  _partial_: true
  pace: 1
  # Online augmentation: the probability of each transform in harlab.augment.imitations.
  shares:
    without_gravity: 0.3
    slow_logger: 0.3
    other_build: 1
    clipped: 0
    strolling: 0.1
  class_shares:
    moderate: {strolling: 0}
# Training shows each class equally often, but stairs are rare in daily life.
log_priors: {moderate: -0.6}
optimizer: {_target_: torch.optim.AdamW, _partial_: true, lr: 0.01, weight_decay: 0.05, fused: true}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 50}
epochs: 12
windows_per_epoch: 128000
batch_size: 128
balance: [target, dataset, person]
