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
  any_orientation: 0.05
optimizer: {_target_: harlab.training.muon.Muon, _partial_: true, lr: 0.006, weight_decay: 0.05, dense: true}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 40}
epochs: 3
batch_size: 128
min_steps_per_epoch: 200
windows_per_epoch: 100000
balance: [target, person]
evenness: 0.5
