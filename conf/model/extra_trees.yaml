_target_: harlab.training.classic.ClassicLearner
features: rich
estimator:
  _target_: sklearn.ensemble.ExtraTreesClassifier
  n_estimators: 100
  min_samples_leaf: 2
  class_weight: balanced
