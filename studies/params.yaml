# The studies that `dvc repro studies/dvc.yaml` runs. The last three train for hours, so their reports
# are those of the release that their page in reports/studies/ names. Uncomment one to run it.
studies:
  - shipped_model
  - daily_life
  - energy
  - smoothing
  - steps
  - sleep
  # - arena
  # - transfer
  # - replication
