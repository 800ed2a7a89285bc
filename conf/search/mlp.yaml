models: [mlp]
settings:
  model.estimator.alpha: tag(log, interval(0.00001, 1))
  model.estimator.learning_rate_init: tag(log, interval(0.0003, 0.01))
  model.estimator.hidden_layer_sizes: choice([64], [128,64], [256,128])
