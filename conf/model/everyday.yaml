# The shipped model's network and recipe. See docs/placements.md.
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.plain_cnn.PlainCnn
  _partial_: true
  filters: [32, 48, 64, 64, 64]
  kernels: [5, 5, 5, 5, 3]
  strides: [2, 2, 2, 1, 1]
  label_smoothing: 0
  peaks: true
  dropout: 0.1
frame:
  _target_: harlab.features.gravity_frame.GravityFrame
  _partial_: true
  signals: [vertical, sway, total, effort, has_gravity, strength, with_bounce, with_slope, with_jolts]
  shapes: [vertical, with_bounce, with_slope]
  rate: 25
imitations:
  _target_: harlab.augment.strangers.Strangers
  _partial_: true
  pace: 1
  # Online augmentation: the probability of each transform in harlab.augment.imitations.
  shares:
    without_gravity: 0.3
    slow_logger: 0.3
    other_build: 1
    strolling: 0.1
    loosely_carried: 0.3
  class_shares:
    still: {fidgeting: 0.35}
    walking: {held_steady: 0.1, hurrying: 0.3, ambling: 0.2, strolling: 0, jolted: 0.25}
    running: {hurrying: 0.4, jolted: 0.1}
    sport: {jolted: 0.1}
    stairs: {other_cadence: 0.4, strolling: 0, jolted: 0.1}
    cycling: {other_cadence: 0.4, on_a_saddle: 0.25, coasting: 0.4, indoors: 0.3, on_a_road: 0.5, strolling: 0}
    vehicle: {in_a_vehicle: 0.3, strolling: 0}
# A lone window that shakes like a bicycle is more often a laugh or a cough.
# One that lands hard is more often a brisk walk than a way down stairs.
log_priors: {cycling: -1.2, downstairs: -0.7}
optimizer: {_target_: harlab.training.muon.Muon, _partial_: true, lr: 0.003, weight_decay: 0.08}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 50}
epochs: 12
windows_per_epoch: 128000
batch_size: 128
balance: [target, placement, dataset, person]
evenness: 0.5
draws: {still: 23, walking: 26, stairs: 19, running: 8, cycling: 11, vehicle: 7, chores: 9, sport: 7}
