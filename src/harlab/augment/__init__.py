"""Data augmentation: `offline`, and online for each training batch (`strangers`)."""
