models: [separable_cnn]
settings:
  model.optimizer.lr: tag(log, interval(0.001, 0.02))
  model.schedule: null, {_target_:harlab.training.schedules.warm_up_then_decay, _partial_:true, steps:50}
  model.epochs: range(4, 11)
  model.batch_size: choice(64, 128, 256)
  model.network.dropout: interval(0, 0.4)
  model.network.filters: choice([24,32,48], [32,48,64], [48,64,96])
  model.network.kernel: choice(5, 7, 9)
