_target_: harlab.training.classic.ClassicLearner
standardise: true
estimator:
  _target_: sklearn.naive_bayes.GaussianNB
