"""Speed, as ratios measured within one run. Run them on an idle machine, from the checkout."""
