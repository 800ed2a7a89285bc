models: [gradient_boosting]
settings:
  model.estimator.learning_rate: tag(log, interval(0.03, 0.3))
  model.estimator.max_iter: range(50, 401, 50)
  model.estimator.max_leaf_nodes: tag(log, int(interval(4, 64)))
  model.estimator.min_samples_leaf: tag(log, int(interval(5, 300)))
  model.estimator.l2_regularization: tag(log, interval(0.001, 100))
  model.estimator.max_features: interval(0.2, 1)
  model.estimator.class_weight: null, balanced
