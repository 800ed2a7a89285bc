# @package _global_
# A sweep: is a score due to the network or to its recipe? See docs/models.md.
hydra:
  sweeper:
    params:
      model: hybrid,separable_cnn,mhart_small,plain_cnn,inception_time,resnet,mini_rocket
      +recipe: published,any_rotation,gravity_frame
