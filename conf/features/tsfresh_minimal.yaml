_target_: harlab.features.tsfresh_minimal.MinimalFeatures
