# M-HART with deeper encoders, and a recipe of its own. See docs/models.md.
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.mhart.MHart
  _partial_: true
  width: 64
  feed_forward: 128
  heads: 4
  max_tokens: 19
  dropout: 0.1
  kernels: [5, 5]
frame:
  _target_: harlab.features.gravity_frame.GravityFrame
  _partial_: true
  signals: [upward, sway, total, with_bounce, with_slope, with_jolts]
  rate: null
imitations:
  _target_: harlab.augment.strangers.Strangers
  _partial_: true
  pace: 1  # Time scaling would need reflection padding, which inference never sees.
  shares: {without_gravity: 0.3, strolling: 0.15, other_build: 1, clipped: 0.3, slow_logger: 0.3}
  class_shares:
    moderate: {strolling: 0}
log_priors: {moderate: -1}  # An unseen person's walking is taken for stairs more often than the reverse.
optimizer: {_target_: torch.optim.AdamW, _partial_: true, lr: 0.005, weight_decay: 0.05, fused: true}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 50}
epochs: 5
windows_per_epoch: 45000
batch_size: 128
clip_norm: 3
cut: At most ${.windows_per_epoch} windows an epoch.
uncut: {windows_per_epoch: null}
