models: [hybrid, separable_cnn, gradient_boosting]
# Of processor time for each, so that a faster machine makes more trials.
minutes: 10
