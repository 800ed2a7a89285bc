"""Make a workspace: a folder with `dvc.yaml`, `params.yaml` and `conf/`."""
