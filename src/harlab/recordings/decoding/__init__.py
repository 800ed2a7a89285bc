"""Step 2: from a file's bytes to a `Table`, or to a device's `Packets`."""
