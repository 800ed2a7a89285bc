"""Training outside `dvc repro`: one experiment, a sweep or a search, on cached prepared data."""
