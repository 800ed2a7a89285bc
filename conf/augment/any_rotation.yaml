share: 1.0
max_degrees: null  # Every orientation is equally likely.
speed: [0.9, 1.1]
seed: 0
