"""The pipeline from Python, in any folder: `harlab.load_windows`, `Windows` and `evaluate`."""
