defaults: [/recipe/training/arena@_here_, _self_]
_target_: harlab.training.networks.NetworkLearner
network:
  _target_: harlab.models.deep_conv_lstm.DeepConvLstm
  filters: [64, 64, 64, 64]
  kernel: 5
  hidden: 128
  layers: 2
