share: 0.3  # Copies for each window.
max_degrees: 60
speed: [0.9, 1.1]
seed: 0
