# For tasks in which orientation is the signal.
share: 0.3
max_degrees: 0
speed: [0.9, 1.1]
seed: 0
