models: [svm]
settings:
  model.estimator.estimator.C: tag(log, interval(0.1, 100))
  model.estimator.estimator.gamma: tag(log, interval(0.002, 0.2))
