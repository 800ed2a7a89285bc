# What each part of `upright` buys, on one seed and a short training. See docs/transfer.md.
stages:
  variant:
    foreach:
      complete: ""
      no_headings: model.network.headings=false
      no_prior: model.network.log_priors.moderate=0
      no_balance: model.balance="[]"
      no_muon: model.optimizer._target_=torch.optim.AdamW
      no_guises: model.network.strangers.class_shares=null
      no_hand_or_torso: >-
        model.network.strangers.shares.in_hand=0
        model.network.strangers.class_shares.light.on_torso=0
      no_gravity_removal: model.network.strangers.shares.without_gravity=0
      no_slow_logger: model.network.strangers.shares.slow_logger=0
      no_other_gaits: >-
        model.network.strangers.pace=1
        model.network.strangers.shares.other_build=0
        model.network.strangers.shares.strolling=0
        model.network.strangers.shares.clipped=0
    do:
      wdir: ../..
      cmd: python -m harlab.studies.ablation ${key} model=upright model.epochs=3 ${item}
      deps:
        - data/windows
        - data/splits
        - data/copies
        - conf/dataset/pdiot_respeck.yaml
        - conf/dataset/pdiot_thingy.yaml
        - src/harlab/studies/ablation.py
        - src/harlab/studies/transfer_conditions.py
        - src/harlab/augment
        - src/harlab/datasets/pdiot.py
        - src/harlab/evaluation/scores.py
        - src/harlab/features/gravity_frame.py
        - src/harlab/models/layers.py
        - src/harlab/models/upright.py
        - src/harlab/training
      params:
        - conf/config.yaml: [trainer]
        - conf/model/upright.yaml:
      outs:
        - data/studies/ablation/${key}.csv: {cache: false}

  report:
    wdir: ../..
    cmd: python -m harlab.studies.ablation_report
    deps:
      - data/studies/ablation
      - src/harlab/studies/ablation_report.py
    outs:
      - reports/ablation.csv: {cache: false}
