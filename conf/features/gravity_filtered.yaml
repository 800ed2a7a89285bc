_target_: harlab.features.gravity_filtered.GravityFilteredFeatures
cutoff_hz: 0.25
