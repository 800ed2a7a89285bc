share: 0
max_degrees: 0
speed: [1, 1]
seed: 0
