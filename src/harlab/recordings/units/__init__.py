"""Step 5: from values as they were written to g and rad/s, with or without gravity."""
