"""Step 2: from a file's bytes to a `Table`. A device's own file is decoded by its format."""
