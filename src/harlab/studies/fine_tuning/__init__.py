"""Fine-tuning against the untouched model and training from nothing, by the number of people."""
