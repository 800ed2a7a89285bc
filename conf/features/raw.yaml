_target_: harlab.features.raw.RawWindow
