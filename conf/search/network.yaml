# Any network that no other file lists. See docs/experiments.md.
settings:
  model.optimizer.lr: tag(log, interval(0.0003, 0.02))
  model.batch_size: choice(64, 128, 256)
  model.schedule: null, {_target_:harlab.training.schedules.warm_up_then_decay, _partial_:true, steps:50}
