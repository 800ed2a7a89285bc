_target_: harlab.training.classic.ClassicLearner
features: rich
estimator:
  _target_: sklearn.ensemble.ExtraTreesClassifier
  n_estimators: 100
  min_samples_leaf: 2
  class_weight: balanced
max_rows: 30000
cut: Fitted on at most ${.max_rows} rows, drawn at random.
uncut: {max_rows: null}
