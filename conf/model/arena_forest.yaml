# WHAR Arena's forest. See docs/benchmark.md.
_target_: harlab.training.classic.ClassicLearner
features: tsfresh_minimal
estimator:
  _target_: sklearn.ensemble.RandomForestClassifier
  n_estimators: 100
  max_depth: 8
  min_samples_leaf: 10
