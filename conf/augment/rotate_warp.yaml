share: 0.3  # Offline augmentation: augmented copies for each window.
max_degrees: 60
speed: [0.9, 1.1]
seed: 0
