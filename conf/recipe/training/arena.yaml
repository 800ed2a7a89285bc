# How WHAR Arena trains every network. A model's file takes it as conf/model/tinierhar.yaml does.
network: {_partial_: true}
optimizer: {_target_: torch.optim.AdamW, _partial_: true, lr: 0.001, weight_decay: 0.0001, fused: true}
schedule: {_target_: torch.optim.lr_scheduler.CosineAnnealingLR, _partial_: true}
epochs: 100
batch_size: 64
class_weighted: true
monitor: val_macro_f1
patience: 10
standardise: true  # For a plain module. A `Network` has its own `Standardise` layers.
