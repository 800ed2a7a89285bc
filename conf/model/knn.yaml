_target_: harlab.training.classic.ClassicLearner
standardise: true
estimator:
  _target_: sklearn.neighbors.KNeighborsClassifier
  n_neighbors: 5
