_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.three_branch.ThreeBranch
  _partial_: true
  gyroscope: true
  smoothing: 3  # Samples in the moving average before the gradient.
  filters: [32, 32]
  kernel: 5
  branch_width: 64
  joint_widths: [128, 64]
  head_width: 32
  dropout: 0.2
  postures: [sitting_or_standing, lying_*]
  # A Respeck sits at an angle to the body, so the sensor's own axes fall between two postures.
  sensor_axes: false
optimizer: {_target_: torch.optim.Adam, _partial_: true, lr: 0.001, fused: true}
epochs: 30
patience: 5
batch_size: 128
