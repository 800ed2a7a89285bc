_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.worn.WornCnn
  _partial_: true
  filters: [32, 48, 64, 64]
  strides: [2, 2, 2, 1]
  kernels: [5, 5, 5, 3]
  head_width: 128
  dropout: 0.1
  tilt_degrees: 12
  gain: 0.2
  axis_gain: 0
  label_smoothing: 0.02
  along_gravity: false  # Also read the vertical component and the horizontal magnitude.
  peaks: false          # Global max pooling beside the average.
  members: 1            # The size of the ensemble, whose log-probabilities are averaged.
  per_device: false     # That many for each device, which read that device alone.
optimizer: {_target_: torch.optim.AdamW, _partial_: true, lr: 0.005, weight_decay: 0.05, fused: true}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 50}
epochs: 10
batch_size: 128
