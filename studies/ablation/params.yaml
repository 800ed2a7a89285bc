# Hydra overrides, as `harlab train` takes them.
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
