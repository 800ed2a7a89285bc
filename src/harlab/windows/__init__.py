"""Label windows for a task, and split them into training, validation and test."""
