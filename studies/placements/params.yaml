# Hydra overrides, as `harlab train` takes them.
recipe: experiment=anywhere
# The model to beat: `upright`, fitted on the three phone sets alone.
baseline: phones_only.onnx
left_out: [selfback, wisdm2019]

# Each variant changes one part of a fuller recipe, and is scored on the tuning people alone.
unseen_in_variants: [selfback]
every_variant: >-
  seeds=[0,1,2] model.epochs=3 model.frame.relative=true
  model.imitations.shares.clipped=0.3 model.imitations.pace=1.1 model.network.label_smoothing=0.1
variants:
  complete: ""
  as_shipped: >-
    model.frame.relative=false
    model.imitations.shares.clipped=0 model.imitations.pace=1 model.network.label_smoothing=0
  with_muon: model.optimizer._target_=harlab.training.muon.Muon model.optimizer.lr=0.006 ~model.optimizer.fused
  with_five_guises: >-
    +model.imitations.shares.in_hand=0.15 +model.imitations.class_shares.moderate.in_hand=0
    +model.imitations.class_shares.light={on_torso:0.2,handled:0.08,crude_fusion:0.12,halting:0.04}
  without_strolling: model.imitations.shares.strolling=0
  without_clipping: model.imitations.shares.clipped=0
  without_peaks: model.network.peaks=false
  without_other_build: model.imitations.shares.other_build=0
  without_pace: model.imitations.pace=1
  without_label_smoothing: model.network.label_smoothing=0
  without_balanced_people: model.balance=[target]
  without_scaling: model.frame.relative=false
  without_headings: model.frame.signals=[vertical,sway,total,effort,has_gravity,strength]
  without_gravity_removal: model.imitations.shares.without_gravity=0
  without_slow_logger: model.imitations.shares.slow_logger=0
