"""From stored predictions to scores: the metrics, the comparisons, and their tables and figures."""
