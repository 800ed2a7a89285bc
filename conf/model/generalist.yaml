# One configuration for any channels, rate, window and amount of data. See docs/models.md.
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.generalist.Generalist
  _partial_: true
  filters: [32, 48, 64, 64, 64]
  label_smoothing: 0.1
imitations:
  _target_: harlab.augment.variations.Variations
  _partial_: true
  pace: 1.15
  shift: 0.1
  amplitude: 1.15
  max_degrees: 30
  # An intensity is the same however a device is turned. A posture or a gesture is not.
  any_orientation: {sedentary: 0.3, light: 0.3, moderate: 0.3, vigorous: 0.3}
# Classes are drawn equally, but stairs are rarer than walking. Other tasks lack the name.
log_priors: {moderate: -1}
optimizer: {_target_: harlab.training.muon.DenseMuon, _partial_: true, lr: 0.005, weight_decay: 0.05}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 40}
epochs: 5
batch_size: 64
min_steps_per_epoch: 130
windows_per_epoch: 27000
balance: [target, person]
evenness: 0.5
cut: At most ${.windows_per_epoch} windows an epoch.
uncut: {windows_per_epoch: null}
