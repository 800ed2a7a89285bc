_target_: harlab.features.wisdm.WisdmFeatures
