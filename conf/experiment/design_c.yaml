# @package _global_
# Design C: M-HART on a Respeck and a Thingy, which were not recorded at the same time.
defaults:
  - override /dataset: [pdiot_fused]
  - override /task: activities12
  - override /augment: none
  - override /model: mhart_base

window: {seconds: 2, overlap: 0.5}
model:
  network: {max_tokens: 10}
  optimizer: {_target_: torch.optim.Adam, lr: 0.003, weight_decay: 0, fused: true}
  schedule: {steps: 10}
  windows_per_epoch: null
  min_steps_per_epoch: null
  epochs: 8
  patience: null
  cut: >-
    The encoder strides to ${.network.max_tokens} tokens; ${.epochs} epochs, with a learning rate
    that falls from ${.optimizer.lr}.
  uncut: {network: {max_tokens: 50}, optimizer: {lr: 0.001}, patience: 3}
