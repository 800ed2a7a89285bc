# Fine-tunes a pretrained network, whose layers and recipe it takes. See docs/fine-tuning.md.
_target_: harlab.training.fine_tuning.FineTuner
origin: shipped  # The pretrained model. Or the path of any network that harlab trained.
optimizer: {_target_: harlab.training.muon.Muon, _partial_: true, lr: 0.002, weight_decay: 0}
schedule: {_target_: harlab.training.schedules.warm_up_then_decay, _partial_: true, steps: 20}
epochs: 4
windows_per_epoch: 12800
batch_size: 128
# Within a data set, classes, placements and people are sampled by the square root of their size.
balance: [dataset, target, placement, person]
evenness: 0.5
rehearsal: 0.15  # The weight of self-distillation from the pretrained model, on synthetic motion.
# The settings that differ for the baseline trained from scratch. It takes about as long.
from_nothing:
  optimizer: {_target_: harlab.training.muon.Muon, _partial_: true, lr: 0.006, weight_decay: 0.05}
  epochs: 8
