# Hydra overrides, as `harlab train` takes them.
recipe: experiment=everyday
# How the shipped file stores its weights; the study `size` has what that costs.
packing: float16
# The baseline: the recipe `anywhere`, fitted on everyone in the six sets of scripted bouts.
baseline: six_sets.onnx
left_out: [selfback, wisdm2019, harth, har70, sens, affectiveroad, paal, qrowd]
# The studies `daily_life`, `steps` and `sleep` also score these as whole recordings.
daily_life: [harth, har70, sens, affectiveroad, paal, qrowd]
