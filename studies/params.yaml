# The studies that `dvc repro studies/dvc.yaml` runs. The others take hours, so they are frozen at
# the release that their page in reports/studies/ names. Uncomment one to run it.
studies:
  - shipped_model
  - daily_life
  - energy
  - smoothing
  - steps
  - sleep
  # - ablation
  # - fine_tuning
  # - open_terms
  # - recipes
  # - replication
  # - search
  # - size
  # - transfer
