"""Step 4: from rows or packets to samples whose time is in seconds."""
