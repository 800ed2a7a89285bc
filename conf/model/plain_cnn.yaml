# The network of `upright` alone, without its own input signals, augmentation and prior.
defaults: [upright, _self_]
frame: null
imitations: null
log_priors: null
