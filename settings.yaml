# Written by the stage `plan`. Edit params.yaml and conf/, not this file.
format_version: 1
workers: null
libraries:
  data: {numpy: 2.4.6, pandas: 3.1.2, pyarrow: 26.0.1, scipy: 1.17.1}
  readers: {charset-normalizer: 3.5.3, fastavro: 1.14.0, python-calamine: 0.11.0}
  models: {scikit-learn: 1.9.1, torch: 2.13.0, pytorch-lightning: 2.6.6, safetensors: 0.8.0}
  onnx: {onnx: 1.24.0, onnxruntime: 1.32.0, skl2onnx: 1.20.0}
  reports: {jinja2: 3.1.6, matplotlib: 3.11.2, tabulate: 0.10.0}
  tracking: {mlflow: 3.18.2, pillow: 13.0.0}
  peers: {acti-motus: 2.4.0, scikit-digital-health: 0.17.18}
download:
  wisdm:
    source: {file: WISDM_ar_latest.tar.gz, url: 'https://www.cis.fordham.edu/wisdm/includes/datasets/latest/WISDM_ar_latest.tar.gz',
      sha256: e573791269aab4a629721cf04b6031b7cbf8e14261cd2bc86e65887a2bc592d7, members_sha256: null,
      members: '[^/]+\.csv'}
    mirrored: null
    depends_on: {layout: 582166989c02f6e2}
  motionsense:
    source: {file: A_DeviceMotion_data.zip, url: 'https://raw.githubusercontent.com/mmalekzadeh/motion-sense/2a0c72755f898ae509e5cb3a1cd58f8c55db5499/data/A_DeviceMotion_data.zip',
      sha256: bc632abddbb1e92db31daa7b740710bc8f756f90febe385e6f1dc32ff8d92285, members_sha256: null,
      members: '[^/]+\.csv'}
    mirrored: null
    depends_on: {layout: 582166989c02f6e2}
  uci_har:
    source: {file: hapt.zip, url: 'https://archive.ics.uci.edu/static/public/341/smartphone+based+recognition+of+human+activities+and+postural+transitions.zip',
      sha256: 4ac4ae064227c07045a99551876b54d204837e995e298b6488559e209b3deb09, members_sha256: null,
      members: '[^/]+\.csv'}
    mirrored: null
    depends_on: {layout: 582166989c02f6e2}
resample:
  wisdm:
    reader: {_target_: harlab.datasets.wisdm.read}
    placement: unknown
    duplicates: refuse
    rate: 50.0
    max_gap: 1.0
    majority: false
    depends_on: {layout: 242a0e24e910c49b}
  motionsense:
    reader: {_target_: harlab.datasets.motionsense.read, with_gravity: true}
    placement: unknown
    duplicates: refuse
    rate: 50.0
    max_gap: 1.0
    majority: false
    depends_on: {layout: 91a2091a756297cf}
  uci_har:
    reader: {_target_: harlab.datasets.uci_har.read}
    placement: unknown
    duplicates: refuse
    rate: 50.0
    max_gap: 1.0
    majority: false
    depends_on: {layout: 242a0e24e910c49b}
window:
  rate: 50.0
  samples: 150
  hop: 75
  majority: false
  task:
    name: met
    classes:
      sedentary: [sitting, standing, lying*, typing, writing, eating*, drinking, brushing_teeth, clapping,
        telephoning, driving, riding_*]
      light: [walking, folding_clothes, chore_*]
      moderate: [upstairs, downstairs, stairs, cycling]
      vigorous: [jogging, running]
    ignore: [shuffling, miscellaneous, ball_*, gesture_*]
    activities: {}
  cohorts: {wisdm: wisdm, motionsense: motionsense, uci_har: uci_har}
  depends_on: {layout: eafbe57d298dbb30}
split:
  split:
    label_share: 1
    _target_: harlab.windows.protocols.SubjectFolds
    folds: 5
    validation_share: 0.125
    shuffle_seed: 0
    dealt_last: [harth, har70, sens, affectiveroad, paal, qrowd, slade, swimming]
  seeds: all
  depends_on: {layout: 999a8c1aeea88a78}
augment:
  augment:
    share: 0.3
    max_degrees: 60
    speed: [0.9, 1.1]
    seed: 0
  depends_on: {layout: 3a45b3422c40882d}
features:
  features: {_target_: harlab.features.basic.BasicFeatures}
  frame: null
  gyroscope: true
  depends_on: {layout: 000b232b421c0fd1}
train:
  logistic_regression:
    features: {_target_: harlab.features.basic.BasicFeatures}
    model:
      _target_: harlab.training.classic.ClassicLearner
      standardise: true
      estimator: {_target_: sklearn.linear_model.LogisticRegression, C: 1.0, max_iter: 1000}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: logistic_regression}
    depends_on: {layout: 1575a32024325ebc}
  knn:
    features: {_target_: harlab.features.basic.BasicFeatures}
    model:
      _target_: harlab.training.classic.ClassicLearner
      standardise: true
      estimator: {_target_: sklearn.neighbors.KNeighborsClassifier, n_neighbors: 5}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: knn}
    depends_on: {layout: 3d2ce5c08ba74f6e}
  svm:
    features: {_target_: harlab.features.basic.BasicFeatures}
    model:
      _target_: harlab.training.classic.ClassicLearner
      standardise: true
      estimator:
        _target_: sklearn.calibration.CalibratedClassifierCV
        ensemble: false
        cv: 3
        estimator: {_target_: sklearn.svm.SVC, kernel: rbf, C: 1.0}
      max_rows: 12000
      cut: Fitted on at most 12000 rows, drawn at random.
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: svm}
    depends_on: {layout: e3a8ec7b082d54dc}
  random_forest:
    features: {_target_: harlab.features.basic.BasicFeatures}
    model:
      _target_: harlab.training.classic.ClassicLearner
      standardise: false
      estimator: {_target_: sklearn.ensemble.RandomForestClassifier, n_estimators: 100, max_samples: 0.5}
      cut: Each tree draws a share of 0.5 of the rows.
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: random_forest}
    depends_on: {layout: a0b50014426290d4}
  naive_bayes:
    features: {_target_: harlab.features.basic.BasicFeatures}
    model:
      _target_: harlab.training.classic.ClassicLearner
      standardise: true
      estimator: {_target_: sklearn.naive_bayes.GaussianNB}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: naive_bayes}
    depends_on: {layout: b872e02760ed2da1}
  mlp:
    features: {_target_: harlab.features.basic.BasicFeatures}
    model:
      _target_: harlab.training.classic.ClassicLearner
      standardise: true
      estimator:
        _target_: sklearn.neural_network.MLPClassifier
        hidden_layer_sizes: [128, 64]
        max_iter: 30
      cut: At most 30 epochs.
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: mlp}
    depends_on: {layout: 00e506f9aa3eedaa}
  gradient_boosting:
    features: {_target_: harlab.features.basic.BasicFeatures}
    model:
      _target_: harlab.training.classic.ClassicLearner
      standardise: false
      estimator: {_target_: sklearn.ensemble.HistGradientBoostingClassifier, max_iter: 150, learning_rate: 0.1,
        early_stopping: false}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: gradient_boosting}
    depends_on: {layout: c5543b93291c79f8}
  extra_trees:
    features: {_target_: harlab.features.rich.RichFeatures}
    model:
      _target_: harlab.training.classic.ClassicLearner
      estimator: {_target_: sklearn.ensemble.ExtraTreesClassifier, n_estimators: 100, min_samples_leaf: 2,
        class_weight: balanced}
      max_rows: 30000
      cut: Fitted on at most 30000 rows, drawn at random.
    choices: {task: met, features: rich, augment: rotate_warp, split: subject_folds, window: phone, model: extra_trees}
    depends_on: {layout: 516497999781e5c2}
  separable_cnn:
    model:
      _target_: harlab.training.networks.NetworkLearner
      network:
        _target_: harlab.models.separable_cnn.SeparableCnn
        _partial_: true
        filters: [32, 48, 64]
        dilations: [1, 2, 4]
        strides: [3, 2, 2]
        kernel: 5
        head_widths: [32]
        dropout: 0.1
      optimizer: {_target_: harlab.training.muon.DenseMuon, _partial_: true, lr: 0.01, weight_decay: 0.05}
      schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 30}
      epochs: 3
      min_steps_per_epoch: 100
      batch_size: 128
      cut: 3 epochs in batches of 128, by Muon with a falling learning rate.
    trainer: {accelerator: cpu, devices: 1}
    features: {_target_: harlab.features.basic.BasicFeatures}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: separable_cnn}
    depends_on: {layout: dce8fa6c35d9a76f}
  hybrid:
    model:
      _target_: harlab.training.networks.NetworkLearner
      network:
        _target_: harlab.models.hybrid.Hybrid
        _partial_: true
        filters: [32, 48, 64]
        kernels: [9, 5, 3]
        strides: [4, 2, 2]
        feature_widths: [64]
        head_widths: [64]
        dropout: 0.3
      optimizer: {_target_: torch.optim.Adam, _partial_: true, lr: 0.001, fused: true}
      epochs: 30
      patience: 3
      batch_size: 256
      balance: [target]
    trainer: {accelerator: cpu, devices: 1}
    features: {_target_: harlab.features.basic.BasicFeatures}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: hybrid}
    depends_on: {layout: 89b293f76bfbd13c}
  mhart_small:
    model:
      _target_: harlab.training.networks.NetworkLearner
      network: {_target_: harlab.models.mhart.MHart, _partial_: true, width: 32, feed_forward: 128, heads: 4,
        max_tokens: 25, dropout: 0.1}
      optimizer: {_target_: harlab.training.muon.DenseMuon, _partial_: true, lr: 0.005, weight_decay: 0.05}
      schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 30}
      epochs: 2
      windows_per_epoch: 50000
      min_steps_per_epoch: 150
      patience: 3
      batch_size: 128
      clip_norm: 3
      cut: 2 epochs of at most 50000 windows, by Muon with a falling learning rate.
    trainer: {accelerator: cpu, devices: 1}
    features: {_target_: harlab.features.basic.BasicFeatures}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: mhart_small}
    depends_on: {layout: 86ff9da8345c9750}
  mhart_base:
    model:
      _target_: harlab.training.networks.NetworkLearner
      network: {_target_: harlab.models.mhart.MHart, _partial_: true, width: 64, feed_forward: 256, heads: 8,
        max_tokens: 25, dropout: 0.1}
      optimizer: {_target_: harlab.training.muon.DenseMuon, _partial_: true, lr: 0.005, weight_decay: 0.05}
      schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 30}
      epochs: 2
      windows_per_epoch: 27000
      min_steps_per_epoch: 150
      patience: 3
      batch_size: 128
      clip_norm: 3
      cut: 2 epochs of at most 27000 windows, by Muon with a falling learning rate.
    trainer: {accelerator: cpu, devices: 1}
    features: {_target_: harlab.features.basic.BasicFeatures}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: mhart_base}
    depends_on: {layout: 86ff9da8345c9750}
  mhart_deep:
    model:
      _target_: harlab.training.networks.NetworkLearner
      network:
        _target_: harlab.models.mhart.MHart
        _partial_: true
        width: 64
        feed_forward: 128
        heads: 4
        max_tokens: 19
        dropout: 0.1
        kernels: [5, 5]
      frame:
        _target_: harlab.features.gravity_frame.GravityFrame
        _partial_: true
        signals: [upward, sway, total, with_bounce, with_slope, with_jolts]
        rate: null
      imitations:
        _target_: harlab.augment.strangers.Strangers
        _partial_: true
        pace: 1
        shares: {without_gravity: 0.3, strolling: 0.15, other_build: 1, clipped: 0.3, slow_logger: 0.3}
        class_shares:
          moderate: {strolling: 0}
      log_priors: {moderate: -1}
      optimizer: {_target_: torch.optim.AdamW, _partial_: true, lr: 0.005, weight_decay: 0.05, fused: true}
      schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 50}
      epochs: 5
      windows_per_epoch: 45000
      batch_size: 128
      clip_norm: 3
      cut: At most 45000 windows an epoch.
    trainer: {accelerator: cpu, devices: 1}
    features: {_target_: harlab.features.basic.BasicFeatures}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: mhart_deep}
    depends_on: {layout: 87f87d033c27f63d}
  upright:
    model:
      _target_: harlab.training.networks.NetworkLearner
      network:
        _target_: harlab.models.plain_cnn.PlainCnn
        _partial_: true
        filters: [32, 48, 64, 72, 80]
        kernels: [5, 5, 5, 5, 3]
        strides: [2, 2, 2, 1, 1]
        label_smoothing: 0.1
      frame:
        _target_: harlab.features.gravity_frame.GravityFrame
        _partial_: true
        signals: [vertical, sway, total, effort, has_gravity, with_bounce, with_slope, with_jolts]
        rate: 25
        first_device_only: true
      imitations:
        _target_: harlab.augment.strangers.Strangers
        _partial_: true
        pace: 1.2
        shares: {in_hand: 0.15, without_gravity: 0.3, strolling: 0.15, other_build: 1, clipped: 0.3, slow_logger: 0.3}
        class_shares:
          light: {on_torso: 0.2, handled: 0.08, crude_fusion: 0.12, halting: 0.04}
          moderate: {in_hand: 0, strolling: 0}
      log_priors: {moderate: -1.5}
      optimizer: {_target_: harlab.training.muon.Muon, _partial_: true, lr: 0.006, weight_decay: 0.05}
      schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 50}
      epochs: 10
      windows_per_epoch: 18000
      batch_size: 128
      balance: [target, dataset, person]
      cut: At most 18000 windows an epoch.
    trainer: {accelerator: cpu, devices: 1}
    features: {_target_: harlab.features.basic.BasicFeatures}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: upright}
    depends_on: {layout: ac4c7ba756d060ac}
  generalist:
    model:
      _target_: harlab.training.networks.NetworkLearner
      network:
        _target_: harlab.models.generalist.Generalist
        _partial_: true
        filters: [32, 48, 64, 64, 64]
        label_smoothing: 0.1
      imitations:
        _target_: harlab.augment.variations.Variations
        _partial_: true
        pace: 1.15
        shift: 0.1
        amplitude: 1.15
        max_degrees: 30
        any_orientation: {sedentary: 0.3, light: 0.3, moderate: 0.3, vigorous: 0.3}
      log_priors: {moderate: -1}
      optimizer: {_target_: harlab.training.muon.DenseMuon, _partial_: true, lr: 0.005, weight_decay: 0.05}
      schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 40}
      epochs: 5
      batch_size: 64
      min_steps_per_epoch: 130
      windows_per_epoch: 27000
      balance: [target, person]
      evenness: 0.5
      cut: At most 27000 windows an epoch.
    trainer: {accelerator: cpu, devices: 1}
    features: {_target_: harlab.features.basic.BasicFeatures}
    choices: {task: met, features: basic36, augment: rotate_warp, split: subject_folds, window: phone,
      model: generalist}
    depends_on: {layout: b425f6ef3d028c01}
package:
  config:
    task:
      name: met
      classes:
        sedentary: [sitting, standing, lying*, typing, writing, eating*, drinking, brushing_teeth, clapping,
          telephoning, driving, riding_*]
        light: [walking, folding_clothes, chore_*]
        moderate: [upstairs, downstairs, stairs, cycling]
        vigorous: [jogging, running]
      ignore: [shuffling, miscellaneous, ball_*, gesture_*]
      met_values: {sedentary: 1.2, light: 2.5, moderate: 4.5, vigorous: 8.0}
      class_parts: []
      activities: {}
      background: null
    window: {rate: 50.0, max_gap: 1.0, seconds: 3.0, overlap: 0.5, majority: false}
    split:
      label_share: 1
      _target_: harlab.windows.protocols.SubjectFolds
      folds: 5
      validation_share: 0.125
      shuffle_seed: 0
      dealt_last: [harth, har70, sens, affectiveroad, paal, qrowd, slade, swimming]
    augment:
      share: 0.3
      max_degrees: 60
      speed: [0.9, 1.1]
      seed: 0
    trainer: {accelerator: cpu, devices: 1}
    dataset: [wisdm, motionsense, uci_har]
  credits:
    wisdm: {credit: 'WISDM Activity Prediction v1.1, by Kwapisz, Weiss and Moore (2010)', terms: The authors
        ask for a citation., cohort: wisdm}
    motionsense: {credit: 'MotionSense, by Malekzadeh, Clegg, Cavallaro and Haddadi (2019)', terms: MIT
        licence., cohort: motionsense}
    uci_har: {credit: 'UCI HAR with postural transitions (UCI 341), by Reyes-Ortiz, Oneto, Samà, Parra
        and Anguita (2015)', terms: The authors ask for a citation and prohibit commercial use., cohort: uci_har}
  datasets:
    wisdm:
      reader: {_target_: harlab.datasets.wisdm.read}
      source: {file: WISDM_ar_latest.tar.gz, url: 'https://www.cis.fordham.edu/wisdm/includes/datasets/latest/WISDM_ar_latest.tar.gz',
        sha256: e573791269aab4a629721cf04b6031b7cbf8e14261cd2bc86e65887a2bc592d7, members_sha256: null,
        members: '[^/]+\.csv'}
      cohort: null
      placement: unknown
      duplicates: refuse
      credit: WISDM Activity Prediction v1.1, by Kwapisz, Weiss and Moore (2010)
      terms: The authors ask for a citation.
    motionsense:
      reader: {_target_: harlab.datasets.motionsense.read, with_gravity: true}
      source: {file: A_DeviceMotion_data.zip, url: 'https://raw.githubusercontent.com/mmalekzadeh/motion-sense/2a0c72755f898ae509e5cb3a1cd58f8c55db5499/data/A_DeviceMotion_data.zip',
        sha256: bc632abddbb1e92db31daa7b740710bc8f756f90febe385e6f1dc32ff8d92285, members_sha256: null,
        members: '[^/]+\.csv'}
      cohort: null
      placement: unknown
      duplicates: refuse
      credit: MotionSense, by Malekzadeh, Clegg, Cavallaro and Haddadi (2019)
      terms: MIT licence.
    uci_har:
      reader: {_target_: harlab.datasets.uci_har.read}
      source: {file: hapt.zip, url: 'https://archive.ics.uci.edu/static/public/341/smartphone+based+recognition+of+human+activities+and+postural+transitions.zip',
        sha256: 4ac4ae064227c07045a99551876b54d204837e995e298b6488559e209b3deb09, members_sha256: null,
        members: '[^/]+\.csv'}
      cohort: null
      placement: unknown
      duplicates: refuse
      credit: UCI HAR with postural transitions (UCI 341), by Reyes-Ortiz, Oneto, Samà, Parra and Anguita
        (2015)
      terms: The authors ask for a citation and prohibit commercial use.
  depends_on: {layout: 60aad6d19cf7c674}
evaluate:
  models: [logistic_regression, knn, svm, random_forest, naive_bayes, mlp, gradient_boosting, extra_trees,
    separable_cnn, hybrid, mhart_small, mhart_base, mhart_deep, upright, generalist]
  max_size_kb: null
  max_latency_ms: null
  depends_on: {layout: 9868ee788036b9ab}
refit:
  depends_on: {layout: cf1cbb66a638b486}
export:
  credits:
    wisdm: {credit: 'WISDM Activity Prediction v1.1, by Kwapisz, Weiss and Moore (2010)', terms: The authors
        ask for a citation., cohort: wisdm}
    motionsense: {credit: 'MotionSense, by Malekzadeh, Clegg, Cavallaro and Haddadi (2019)', terms: MIT
        licence., cohort: motionsense}
    uci_har: {credit: 'UCI HAR with postural transitions (UCI 341), by Reyes-Ortiz, Oneto, Samà, Parra
        and Anguita (2015)', terms: The authors ask for a citation and prohibit commercial use., cohort: uci_har}
  int8: true
  depends_on: {layout: b5755b53a75f9a7e}
report:
  credits:
    wisdm: {credit: 'WISDM Activity Prediction v1.1, by Kwapisz, Weiss and Moore (2010)', terms: The authors
        ask for a citation., cohort: wisdm}
    motionsense: {credit: 'MotionSense, by Malekzadeh, Clegg, Cavallaro and Haddadi (2019)', terms: MIT
        licence., cohort: motionsense}
    uci_har: {credit: 'UCI HAR with postural transitions (UCI 341), by Reyes-Ortiz, Oneto, Samà, Parra
        and Anguita (2015)', terms: The authors ask for a citation and prohibit commercial use., cohort: uci_har}
  protocol: subject_folds
  depends_on: {layout: 4905ff427d9e4893}
track:
  models: [logistic_regression, knn, svm, random_forest, naive_bayes, mlp, gradient_boosting, extra_trees,
    separable_cnn, hybrid, mhart_small, mhart_base, mhart_deep, upright, generalist]
  depends_on: {layout: 21d018d3ade491bf}
