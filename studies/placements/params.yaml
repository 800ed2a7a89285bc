# Hydra overrides, as `harlab train` takes them.
recipe: experiment=everyday
# How the shipped file stores its weights; studies/size has what that costs.
packing: float16
# The model to beat: the recipe `anywhere`, fitted on everyone in the six sets of scripted bouts.
baseline: six_sets.onnx
left_out: [selfback, wisdm2019, harth, har70, sens, affectiveroad, paal, qrowd]
# These are also scored as whole recordings.
daily_life: [harth, har70, sens, affectiveroad, paal, qrowd]

# Each variant changes one part of the recipe, and is scored on the tuning people alone.
unseen_in_variants: [selfback, har70, qrowd]
every_variant: seeds=[0] model.epochs=5
variants:
  complete: ""
  another_start: +model.start=1
  without_the_road: model.imitations.class_shares.cycling={coasting:0,on_a_road:0}
  without_a_loose_pocket: model.imitations.shares.loosely_carried=0
  without_fidgeting: model.imitations.class_shares.still.fidgeting=0
  with_even_shares: model.evenness=1
  with_adamw: model.optimizer._target_=torch.optim.AdamW model.optimizer.lr=0.01
  with_other_paces: model.imitations.shares.strolling=0.2 model.imitations.pace=1.1
