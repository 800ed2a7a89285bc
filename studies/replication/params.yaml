# Points by which a figure may differ from the reported one without an explanation.
tolerance: 2

# Hydra overrides, as `harlab train` takes them. Each protocol is a file in conf/split/.
# A claim's run is cut only where it matches or passes the reported figure all the same.
runs:
  b_features_forest:
    overrides: experiment=design_b model=random_forest budget=full
    protocols: &both {random_windows: "seeds=[0]", subject_folds: split.folds=3 seeds=all}
  b_features_logistic:
    overrides: experiment=design_b model=logistic_regression
    protocols: *both
  b_features_knn:
    overrides: experiment=design_b model=knn
    protocols: *both
  b_features_svm:
    overrides: experiment=design_b model=svm
    protocols: *both
  b_features_bayes:
    overrides: experiment=design_b model=naive_bayes
    protocols: *both
  b_features_mlp:
    overrides: experiment=design_b model=mlp
    protocols: *both
  b_features_cnn:
    overrides: experiment=design_b model=feature_cnn
    protocols: *both
  b_unscaled_logistic:
    overrides: experiment=design_b model=logistic_regression model.standardise=false
    protocols: &leaky {random_windows: "seeds=[0]"}
  b_unscaled_knn:
    overrides: experiment=design_b model=knn model.standardise=false
    protocols: *leaky
  b_unscaled_svm:
    overrides: experiment=design_b model=svm model.standardise=false
    protocols: *leaky
  b_raw_forest:
    overrides: experiment=design_b features=raw_acceleration model=random_forest budget=full
    protocols: *both
  b_raw_logistic:
    overrides: experiment=design_b features=raw_acceleration model=logistic_regression
    protocols: *both
  b_raw_knn:
    overrides: experiment=design_b features=raw_acceleration model=knn
    protocols: *both
  b_raw_svm:
    overrides: experiment=design_b features=raw_acceleration model=svm budget=full
    protocols: *both
  b_raw_bayes:
    overrides: experiment=design_b features=raw_acceleration model=naive_bayes
    protocols: *both
  b_raw_mlp:
    overrides: experiment=design_b features=raw_acceleration model=mlp
    protocols: *both
  b_raw_cnn:
    overrides: experiment=design_b model=separable_cnn budget=full model.network.strides=[1,1,1]
    protocols: *both
  b_as_logged_forest:
    overrides: >-
      experiment=design_b features=raw_acceleration model=random_forest budget=full
      dataset.wisdm.reader._target_=harlab.datasets.wisdm.read_as_logged
    protocols: *leaky
  b_as_logged_knn:
    overrides: >-
      experiment=design_b features=raw_acceleration model=knn model.standardise=false
      dataset.wisdm.reader._target_=harlab.datasets.wisdm.read_as_logged
    protocols: *leaky
  b_as_logged_svm:
    overrides: >-
      experiment=design_b features=raw_acceleration model=svm budget=full
      dataset.wisdm.reader._target_=harlab.datasets.wisdm.read_as_logged
    protocols: *leaky
  c_activities4:
    overrides: experiment=design_c task=activities4 model.epochs=2
    protocols: *both
  c_activities12:
    overrides: experiment=design_c
    protocols: *both
  d:
    overrides: experiment=design_d budget=full
    protocols: {random_windows: "seeds=[0]", subject_folds: "seeds=[0]"}
  d_brief:
    overrides: experiment=design_d
    protocols: *leaky
  e:
    overrides: experiment=design_e budget=full task=activity_breathing
    protocols: &ten {leave_one_subject_out: "seeds=[0,1,2,3,4,5,6,7,8,9]"}
  e_activities:
    overrides: experiment=design_e budget=full task=activities11
    protocols: *ten
  e_everyone:
    overrides: experiment=design_e budget=full task=activities11
    protocols: &five {subject_folds: seeds=all}
  e_sensor_axes:
    overrides: experiment=design_e budget=full task=activities11 model.network.sensor_axes=true
    protocols: *ten
  e_breathing3:
    overrides: experiment=design_e budget=full task=posture_breathing3 model.network.gyroscope=false
    protocols: *ten
  e_breathing4:
    overrides: experiment=design_e budget=full task=posture_breathing4 model.network.gyroscope=false
    protocols: *ten
  e_breathing4_everyone:
    overrides: experiment=design_e budget=full task=posture_breathing4 model.network.gyroscope=false
    protocols: *five
  e_gyroscope_everyone:
    overrides: experiment=design_e budget=full task=activity_breathing
    protocols: *five
  best_activities11:
    overrides: experiment=worn_activities
    protocols: *five
  best_posture_breathing4:
    overrides: experiment=worn_breathing
    protocols: *five
  best_activities12:
    overrides: experiment=worn_activities task=activities12 model.network.members=2
    protocols: *five

# if_lower or if_higher is printed only while our figure differs that way by more than the
# tolerance. A difference with no explanation is printed as unexplained.
claims:
  - design: A
    result: 4 intensities, three phone data sets
    reported: 95.68
    pipeline_model: hybrid
    weights: {wisdm: 0.4}
    note: The design kept 40% of WISDM, so under the same protocol a WISDM test window counts 0.4. We train on all of it.

  - {design: B, result: "43 features, random forest", reported: 98.0, run: b_features_forest}
  - design: B
    result: 43 features, logistic regression
    reported: 85.4
    run: b_features_logistic
    if_higher: &scaled We standardise the features. Without that, we measure $unscaled.
    evidence: {unscaled: {run: b_unscaled_logistic}}
  - design: B
    result: 43 features, kNN
    reported: 76.2
    run: b_features_knn
    if_higher: *scaled
    evidence: {unscaled: {run: b_unscaled_knn}}
  - design: B
    result: 43 features, SVM
    reported: 75.1
    run: b_features_svm
    if_higher: *scaled
    evidence: {unscaled: {run: b_unscaled_svm}}
  - {design: B, result: "43 features, naive Bayes", reported: 84.0, run: b_features_bayes}
  - {design: B, result: "43 features, MLP", reported: 96.8, run: b_features_mlp}
  - {design: B, result: "43 features, CNN", reported: 90.6, run: b_features_cnn}
  - design: B
    result: raw window, random forest
    reported: 88.5
    run: b_raw_forest
    if_higher: &resampled We resample by the timestamps. On the rows as they were logged, we measure $logged.
    evidence: {logged: {run: b_as_logged_forest}}
  - {design: B, result: "raw window, logistic regression", reported: 56.7, run: b_raw_logistic}
  - design: B
    result: raw window, kNN
    reported: 72.2
    run: b_raw_knn
    if_higher: We resample by the timestamps, and standardise. With neither, we measure $logged.
    evidence: {logged: {run: b_as_logged_knn}}
  - design: B
    result: raw window, SVM
    reported: 93.5
    run: b_raw_svm
    if_higher: *resampled
    evidence: {logged: {run: b_as_logged_svm}}
  - {design: B, result: "raw window, naive Bayes", reported: 62.3, run: b_raw_bayes}
  - {design: B, result: "raw window, MLP", reported: 94.7, run: b_raw_mlp}
  - {design: B, result: "raw window, CNN", reported: 99.0, run: b_raw_cnn}

  - design: C
    result: 4 activities, fused
    reported: 100
    run: c_activities4
    note: Reported as about 100. The fused recordings were not simultaneous.
  - design: C
    result: 12 activities, fused
    reported: 100
    run: c_activities12
    note: Reported as about 100 on 14 classes, which are no longer public. The fused recordings were not simultaneous.

  - design: D
    result: 11 activities
    reported: 98.6
    run: d
    part: activity
    note: Over windows with any breathing, most of which are stationary.
  - design: D
    result: 4 kinds of breathing
    reported: 78.61
    run: d
    part: breathing
    labels: &stationary (sitting|standing|lying).*
    if_higher: &longer The design gives no number of epochs, and we train for ten. After half of one, we measure $brief.
    evidence: {brief: {run: d_brief, part: breathing, labels: *stationary}}
  - design: D
    result: activity with breathing
    reported: 89.52
    run: d
    note: A window counts only if both parts are right.
    if_higher: *longer
    evidence: {brief: {run: d_brief}}

  - design: E
    result: 11 activities
    reported: 95.31
    run: e_activities
    note: Over windows with normal breathing. The posture rule's axes are fitted to the training people.
    if_lower: >-
      Over all people, in five folds, we measure $everyone, as
      [one fold stops too early](../docs/wearables.md#why-design-e-falls-short).
      The design does not say which windows count. With any breathing, so that most are stationary,
      we measure $any_breathing over all people.
    evidence:
      everyone: {run: e_everyone}
      any_breathing: {run: e_gyroscope_everyone, part: activity}
  - design: E
    result: 11 activities, rule on the sensor's axes
    reported: 95.31
    run: e_sensor_axes
    note: The posture rule to the letter.
    if_lower: A Respeck sits at an angle to the body, so in many lying recordings gravity's largest axis is that of the next posture. With fitted axes we measure $fitted.
    evidence: {fitted: {run: e_activities}}
  - design: E
    result: posture with 3 kinds of breathing
    reported: 84.61
    run: e_breathing3
    if_higher: The mean of ten people is uncertain by about a third of their standard deviation.
  - design: E
    result: posture with 4 kinds of breathing
    reported: 80.40
    run: e_breathing4
    if_lower: &by_part >-
      These ten people explain a part of it: over all people, in five folds, we measure $everyone.
      For the rest, see [the manual](../docs/wearables.md#why-design-e-falls-short). Most errors are in the breathing, at $breathing against $posture for the posture.
    evidence:
      everyone: {run: e_breathing4_everyone}
      breathing: {run: e_breathing4_everyone, part: breathing}
      posture: {run: e_breathing4_everyone, part: activity}
  - design: E
    result: posture with 4 kinds, with gyroscope
    reported: 81.63
    run: e
    labels: *stationary
    if_lower: *by_part
    evidence:
      everyone: {run: e_gyroscope_everyone, labels: *stationary}
      breathing: {run: e_gyroscope_everyone, part: breathing, labels: *stationary}
      posture: {run: e_gyroscope_everyone, part: activity, labels: *stationary}

targets:
  - {result: 11 activities, run: best_activities11, reported: 95.31, target: 96}
  - {result: posture with 4 kinds of breathing, run: best_posture_breathing4, reported: 81.63, target: 84}
  - {result: "12 activities, fused", run: best_activities12, target: 96}
