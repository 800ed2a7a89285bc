models: [random_forest, extra_trees, arena_forest]
settings:
  model.estimator.max_features: interval(0.1, 0.6)
  model.estimator.min_samples_leaf: tag(log, int(interval(1, 30)))
