# Hydra overrides, as `harlab train` takes them.
# The shipped model saw every set of daily life, so the same recipe is pretrained without these.
# `model.origin=study` names that model.
origin: >-
  experiment=everyday split=leave_one_dataset_out split.test=[harth,har70,selfback] seeds=[0]
  dataset.oxford.reader.folders=[optimisation]

# Each is `experiment=fine_tune`. Odd-numbered people are tested, and the others are trained on.
cases:
  pdiot: dataset=[pdiot_respeck]
  pdiot_new_classes: dataset=[pdiot_respeck] task=gaits
  harth: dataset=[harth] model.origin=study
# Beside these: all of them, and one person who is tested on later time.
people: [1, 2, 5]
seeds: [0, 1, 2]
