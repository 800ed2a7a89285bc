# The best of 15 trials, by the validation people of seed 0.
defaults: [hybrid, _self_]
