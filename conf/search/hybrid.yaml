models: [hybrid]
settings:
  model.optimizer.lr: tag(log, interval(0.0005, 0.01))
  model.schedule: null, {_target_:harlab.training.schedules.warm_up_then_decay, _partial_:true, steps:50}
  model.epochs: range(4, 13)
  model.patience: null, 3
  model.batch_size: choice(128, 256)
  model.network.dropout: interval(0, 0.5)
  model.network.filters: choice([24,32,48], [32,48,64], [48,64,96])
  model.network.kernels: choice([9,5,3], [9,7,7])
  model.network.feature_widths: choice([], [32], [64])
