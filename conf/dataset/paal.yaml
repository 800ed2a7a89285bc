paal:
  reader:
    _target_: harlab.datasets.paal.read
  source:
    file: paal.zip
    url: https://github.com/mountzou/ADL/archive/9597608c38f1edfd05bb425070ee294da62d4dbb.zip
    members: ADL_experiments/[^/]+\.csv
    members_sha256: fc3570bed5c61f22abafc75b503df9a8d1d3821bd596fa6adcb3e5375e73db32
  credit: PAAL ADL, by Climent-Pérez, Muñoz-Antón, Poli, Spinsante and Florez-Revuelta (2022), doi 10.1016/j.dib.2022.107896
  terms: The copy that is read states no licence.
