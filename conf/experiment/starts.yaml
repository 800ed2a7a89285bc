# @package _global_
# A sweep: the first fold from three initialisation seeds. See docs/models.md.
seeds: [0]
hydra:
  sweeper:
    params:
      model: hybrid,upright
      +model.start: 0,1,2
