defaults: [/recipe/training/arena@_here_, _self_]
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.cnn_har.CnnHar
  filters: [50, 40, 20]
  hidden: 400
