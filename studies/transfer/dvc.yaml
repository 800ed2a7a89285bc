# How models hold on data sets, devices and inputs that they never saw. See docs/transfer.md.
stages:
  leave_out:
    foreach: [random_forest, hybrid, mhart_small, upright]
    do:
      wdir: ../..
      cmd: python -m harlab.studies.transfer_training ${item}
      deps:
        - data/windows
        - data/copies
        - data/features
        - conf/split/leave_one_dataset_out.yaml
        - src/harlab/studies/transfer_training.py
        - src/harlab/augment
        - src/harlab/features
        - src/harlab/models
        - src/harlab/training
        - src/harlab/windows
      params:
        - conf/config.yaml: [trainer]
        - conf/model/${item}.yaml:
      outs:
        - data/studies/transfer/${item}: {cache: false}

  report:
    wdir: ../..
    cmd: python -m harlab.studies.transfer random_forest hybrid mhart_small upright
    deps:
      - data/windows
      - data/studies/transfer
      - data/models/random_forest
      - data/models/hybrid
      - data/models/mhart_small
      - data/models/upright
      - conf/dataset/pdiot_respeck.yaml
      - conf/dataset/pdiot_thingy.yaml
      - src/harlab/studies/transfer.py
      - src/harlab/studies/transfer_conditions.py
      - src/harlab/datasets/pdiot.py
      - src/harlab/evaluation/scores.py
    outs:
      - reports/transfer.csv: {cache: false}
      - reports/robustness.csv: {cache: false}
      - reports/figures/transfer.png: {cache: false}
