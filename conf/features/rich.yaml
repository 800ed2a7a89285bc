_target_: harlab.features.rich.RichFeatures
