defaults: [/recipe/training/arena@_here_, _self_]
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.tinierhar.TinierHar
  filters: 4
  blocks: 4
  hidden: 16
  dropout: 0.3
