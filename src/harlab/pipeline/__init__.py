"""All that runs stages, for `dvc repro`, sweeps, searches and studies alike.

`compose` turns Hydra configs into an `Experiment`, and `graph` turns that into `Job`s. `plans`
writes those down for DVC, `jobs` runs them through the cache, and `fits` trains each fit once.
"""
