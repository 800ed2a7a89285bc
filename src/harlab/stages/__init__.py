"""One module for each stage of `dvc.yaml`, run as `python -m harlab.stages.<name>`.

A stage up to `train` has a `build(experiment, paths, folder)` that sweeps and studies call too.
"""
