qrowd:
  reader:
    _target_: harlab.datasets.qrowd.read
  source:
    file: qrowd.zip
    url: https://github.com/QROWD/TR/archive/2c29070eb227b669923e2db86f4b989284cf2a2c.zip
    members: datasets/\w+\.csv
    members_sha256: 4bc000e5f388b4b6c128ae3b4fa2c8485b50651e76336efd6ca4a7758f4e6ef3
  credit: The QROWD project's transport recognition set, in part from a 2014 course by Choudhury
  terms: MIT licence.
