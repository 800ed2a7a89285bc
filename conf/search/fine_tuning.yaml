models: [fine_tuned]
settings:
  model.optimizer.lr: tag(log, interval(0.0001, 0.01))
  model.rehearsal: interval(0, 1)
