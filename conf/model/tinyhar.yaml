defaults: [/recipe/training/arena@_here_, _self_]
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.tinyhar.TinyHar
  filters: 32
  dropout: 0.1
