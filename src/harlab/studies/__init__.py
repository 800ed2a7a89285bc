"""A module for each study of `studies/dvc.yaml`, with three functions that `runner` calls.

`plan()` names the study's fits and data, `predict` runs the fits and stores tables of predictions,
and `report` turns those into files for `reports/`.
"""
