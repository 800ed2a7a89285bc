# The best of 75 trials, by the validation people of seed 0.
defaults: [gradient_boosting, _self_]
estimator:
  _target_: sklearn.ensemble.HistGradientBoostingClassifier
  max_iter: 200
  learning_rate: 0.068
  early_stopping: false
  max_leaf_nodes: 4
  min_samples_leaf: 5
  l2_regularization: 0.669
  max_features: 0.24
  class_weight: null
