"""From windows to weights. It imports no runner, reader, scorer or plot."""
