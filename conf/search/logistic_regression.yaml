models: [logistic_regression]
settings:
  model.estimator.C: tag(log, interval(0.001, 100))
  model.estimator.class_weight: null, balanced
