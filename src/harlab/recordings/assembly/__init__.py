"""Step 6: from converted samples to `Recording`s, in which time rises strictly."""
