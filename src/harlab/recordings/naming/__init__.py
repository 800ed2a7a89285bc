"""Step 3: from a table's head to its `Layout`, which says what each column is."""
