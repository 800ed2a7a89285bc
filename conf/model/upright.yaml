_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.plain_cnn.PlainCnn
  _partial_: true
  filters: [32, 48, 64, 72, 80]
  kernels: [5, 5, 5, 5, 3]
  strides: [2, 2, 2, 1, 1]
  label_smoothing: 0.1
frame:
  _target_: harlab.features.gravity_frame.GravityFrame
  _partial_: true
  signals: [vertical, sway, total, effort, has_gravity, with_bounce, with_slope, with_jolts]
  rate: 25  # Gait has little above 12 Hz, and many phones log no faster than this.
  first_device_only: true
imitations:
  _target_: harlab.augment.strangers.Strangers
  _partial_: true
  pace: 1.2  # The cadence varies by up to this factor.
  # Online augmentation: the probability of each transform in harlab.augment.imitations.
  shares:
    in_hand: 0.15         # Removes the swing, damps impacts and sway, and evens out the two legs.
    without_gravity: 0.3  # Subtracts gravity, tracked through the thigh's swing with the gyroscope.
    strolling: 0.15       # Slower and softer steps.
    other_build: 1        # Varies amplitude, cross-talk between axes and calibration.
    clipped: 0.3          # Clips at ±2 g.
    slow_logger: 0.3      # Samples at 10 to 25 Hz with no filter.
  # Walking is augmented most, so that an unfamiliar gait reads as walking and not as stairs.
  class_shares:
    light:
      on_torso: 0.2       # Keeps the vertical bounce and little else.
      handled: 0.08       # A phone that is being put away.
      crude_fusion: 0.12  # Removes gravity by a filter that distorts phase and adds noise.
      halting: 0.04       # Uneven steps.
    moderate: {in_hand: 0, strolling: 0}
# Training shows each class equally often, but stairs are rare in daily life.
log_priors: {moderate: -1.5}
optimizer: {_target_: harlab.training.muon.Muon, _partial_: true, lr: 0.006, weight_decay: 0.05}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 50}
epochs: 10
windows_per_epoch: 18000
batch_size: 128
balance: [target, dataset, person]
cut: At most ${.windows_per_epoch} windows an epoch.
uncut: {windows_per_epoch: null}
