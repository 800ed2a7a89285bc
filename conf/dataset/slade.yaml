slade:
  reader:
    _target_: harlab.datasets.slade.read
  source:
    file: slade.zip
    url: https://github.com/Harvard-Slade-Lab/A-smartphone-activity-monitor-that-accurately-estimates-energy-expenditure/archive/7e853b3fd6de939f6176c0a925c96cad50322d6c.zip
    members: training_data/S\w+/[xy]\.csv
    members_sha256: 4690d35b4029e441ae269ae66a2ec56f5e048237a4c6617f0bc7365996952a41
  credit: A thigh sensor with respirometry, by Slade, Kochenderfer, Delp and Collins (2021), doi 10.1038/s41467-021-24173-x
  terms: MIT licence.
