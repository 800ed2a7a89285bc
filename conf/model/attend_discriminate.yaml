defaults: [/recipe/training/arena@_here_, _self_]
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.attend_discriminate.AttendDiscriminate
  filters: [64, 64, 64, 64]
  kernel: 5
  hidden: 128
  dropout: 0.5
  gru_dropout: 0.25
