# The best of 83 trials, by the validation people of seed 0.
defaults: [gradient_boosting, _self_]
estimator:
  _target_: sklearn.ensemble.HistGradientBoostingClassifier
  max_iter: 100
  learning_rate: 0.0814
  early_stopping: false
  max_leaf_nodes: 8
  min_samples_leaf: 277
  l2_regularization: 32.2
  max_features: 0.215
  class_weight: null
