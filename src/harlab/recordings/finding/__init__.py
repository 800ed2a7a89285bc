"""Step 1: from a path to `Export`s, the files that belong together."""
