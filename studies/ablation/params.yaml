# Hydra overrides, as `harlab train` takes them. First, the variants of `upright`.
common: model=upright model.epochs=3 seeds=[0]
variants:
  complete: ""
  no_headings: model.frame.signals=[vertical,sway,total,effort,has_gravity]
  no_prior: model.log_priors.moderate=0
  no_balance: model.balance=[]
  no_muon: model.optimizer._target_=torch.optim.AdamW
  no_guises: model.imitations.class_shares=null
  no_hand_or_torso: >-
    model.imitations.shares.in_hand=0
    model.imitations.class_shares.light.on_torso=0
  no_gravity_removal: model.imitations.shares.without_gravity=0
  no_slow_logger: model.imitations.shares.slow_logger=0
  no_other_gaits: >-
    model.imitations.pace=1
    model.imitations.shares.other_build=0
    model.imitations.shares.strolling=0
    model.imitations.shares.clipped=0

# These change the recipe of studies/shipped_model.
shipped_model:
  common: seeds=[0] model.epochs=5
  variants:
    complete: ""
    another_start: +model.start=1
    without_the_road: model.imitations.class_shares.cycling={coasting:0,on_a_road:0}
    without_a_loose_pocket: model.imitations.shares.loosely_carried=0
    without_fidgeting: model.imitations.class_shares.still.fidgeting=0
    with_even_shares: model.evenness=1
    with_adamw: model.optimizer._target_=torch.optim.AdamW model.optimizer.lr=0.01
    with_other_paces: model.imitations.shares.strolling=0.2 model.imitations.pace=1.1
# They are not trained on these sets.
unseen: [selfback, har70, qrowd]
