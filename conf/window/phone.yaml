rate: 50
max_gap: 1.0  # Seconds without a sample at which a recording is cut, not interpolated.
seconds: 3.0
overlap: 0.5
