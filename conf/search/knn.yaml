models: [knn]
settings:
  model.estimator.n_neighbors: tag(log, int(interval(1, 100)))
