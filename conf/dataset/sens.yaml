sens:
  reader:
    _target_: harlab.datasets.acti_motus.read
    folder: sens_thigh
    margin: 1  # Seconds on either side of a bout, so that windows reach over its ends.
    without: [P17/running_fast]  # As in the analysis that comes with the copy.
  source:
    file: acti-motus.zip
    url: https://github.com/actimotus/actimotus/archive/a9c926c5aa3e6eb2b2677a3be992ee30120db581.zip
    members: validations/sens_thigh/data/\w+/\w+\.parquet
    members_sha256: e105b931233a0d072e9890e8e6897156c611425e75a6c30852b20b930761a1ce
  credit: The SENS thigh set, Zenodo record 12704412
  terms: The record's terms are not confirmed. Read from the copy in acti-motus, which is BSD-3.
