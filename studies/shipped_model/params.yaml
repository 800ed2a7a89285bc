# Hydra overrides, as `harlab train` takes them.
recipe: experiment=everyday
# How the shipped file stores its weights.
packing: float16
left_out: [selfback, wisdm2019, harth, har70, sens, affectiveroad, paal, qrowd]
# The studies `daily_life`, `steps` and `sleep` also score these as whole recordings.
daily_life: [harth, har70, sens, affectiveroad, paal, qrowd]
