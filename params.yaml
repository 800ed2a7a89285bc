# What `dvc repro` runs. Each name is a file in conf/, which holds the settings themselves.
datasets: [wisdm, motionsense, uci_har]
task: met
window: phone
split: subject_folds
augment: rotate_warp
features: basic36
frame: null       # null leaves each model its own; see docs/models.md.
imitations: null
gyroscope: true
budget: quick     # full lifts every cut that saves time; see docs/models.md.
seeds: all        # Every fold of the split. Or some of them, such as [0, 1].
models:
  - logistic_regression
  - knn
  - svm
  - random_forest
  - naive_bayes
  - mlp
  - gradient_boosting
  - extra_trees
  - separable_cnn
  - hybrid
  - mhart_small
  - mhart_base
  - mhart_deep
  - upright
  - generalist
