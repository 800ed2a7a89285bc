_target_: harlab.features.basic.BasicFeatures
