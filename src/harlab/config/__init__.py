"""Compose `params.yaml`, `conf/` and overrides with Hydra into one checked `Experiment`."""
