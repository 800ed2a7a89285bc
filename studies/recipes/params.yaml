# Hydra overrides, as `harlab train` takes them. A network's own take away any recipe that it brings.
networks:
  hybrid: ""
  separable_cnn: ""
  mhart_small: ""
  upright: frame=device imitations=none model.log_priors.moderate=0
  inception_time: ""
  resnet: ""
  mini_rocket: ""
recipes:
  published: augment=rotate_warp
  any_rotation: augment=any_rotation gyroscope=false
  gravity_frame: augment=rotate_warp frame=gravity imitations=strangers
# These networks are spared the other recipes.
only_under:
  inception_time: [published, gravity_frame]
  resnet: [published, gravity_frame]
  mini_rocket: [published, gravity_frame]
# Each of these keeps its own recipe, and is set against the named network under the first one.
variants: {mhart_deep: mhart_small}

# Each of these, as the main pipeline has it, is trained on the first fold from several starts.
restarted: [hybrid, upright]
starts: 3
