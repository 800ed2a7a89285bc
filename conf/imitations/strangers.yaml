_target_: harlab.augment.strangers.Strangers
_partial_: true
pace: 1.2
# Online augmentation: the probability of each transform in harlab.augment.imitations.
shares:
  without_gravity: 0.3
  strolling: 0.15
  other_build: 1
  clipped: 0.3
  slow_logger: 0.3
class_shares:
  moderate: {strolling: 0}
