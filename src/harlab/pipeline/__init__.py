"""What stages, sweeps and studies share: composed configs, each stage's settings, and training."""
