har70:
  reader:
    _target_: harlab.datasets.acti_motus.read
    folder: axivity_thigh_back_seniors
    margin: 1  # Seconds on either side of a bout, so that windows reach over its ends.
  source:
    file: acti-motus.zip
    url: https://github.com/actimotus/actimotus/archive/a9c926c5aa3e6eb2b2677a3be992ee30120db581.zip
    members: validations/axivity_thigh_back_seniors/data/\w+/\d+\.parquet
    members_sha256: a6c076a3fae40c1e2d4dbedef8e10f1c01d38cb9e9848120da9b1eb9e945ec75
  credit: HAR70+, by Ustad and others (2023), doi 10.3390/s23052368
  terms: MIT licence. Read from the copy in acti-motus, which is BSD-3.
