_target_: harlab.training.classic.ClassicLearner
standardise: false
estimator:
  _target_: sklearn.ensemble.HistGradientBoostingClassifier
  max_iter: 150
  learning_rate: 0.1
  early_stopping: false  # It would hold out windows, not people.
