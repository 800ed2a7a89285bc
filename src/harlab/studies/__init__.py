"""A module for each study of `studies/dvc.yaml`, with the functions that its stages call.

`predict(folder)` stores tables of predictions, and `report(folder, predictions)` turns those into
files for `reports/`. A study that trains models of its own lists them in `experiments()`.
"""
