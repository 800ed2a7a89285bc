ichi14:
  reader:
    _target_: harlab.datasets.ichi14.read
  source:
    file: ichi14.zip
    url: https://github.com/Vitalinsh/Sleep-Analysis-with-accelerometer/archive/818c8d5ce26b1e2ec54bd23cd558714243eed275.zip
    members: ICHI14_dataset/data/p\d+[a-z]?\.npy
    members_sha256: 7eaee2c07ba683a3d9fbd4c0d79c5cf6a4dea9db09580e1f02f46b135dfa471a
  credit: ICHI14, by Borazio, Berlin, Kücükyildiz, Scholl and Van Laerhoven (2014)
  terms: Open to anyone. The authors ask for a citation.
