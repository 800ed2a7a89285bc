models: [naive_bayes]
settings:
  model.estimator.var_smoothing: tag(log, interval(0.000000001, 0.1))
