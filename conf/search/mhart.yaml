models: [mhart_small, mhart_base, mhart_deep]
settings:
  model.optimizer.lr: tag(log, interval(0.0005, 0.01))
  model.network.width: choice(32, 48, 64)
  model.network.feed_forward: choice(64, 128, 256)
  model.network.dropout: interval(0, 0.3)
