"""Data augmentation: offline (`copies`), and online for each training batch (`strangers`)."""
