harth:
  reader:
    _target_: harlab.datasets.acti_motus.read
    folder: axivity_thigh_back_adults
    margin: 1  # Seconds on either side of a bout, so that windows reach over its ends.
    people: [S009, S023, S024, S025, S026, S027, S028, S029, S030, S032, S033, S034, S035, S036, S037, S038]
  source:
    file: acti-motus.zip
    url: https://github.com/actimotus/actimotus/archive/a9c926c5aa3e6eb2b2677a3be992ee30120db581.zip
    members: validations/axivity_thigh_back_adults/data/\w+/S0(09|2[3-9]|30|3[2-8])\.parquet
    members_sha256: 4eb8f676185d924379207e4637ac79ed776815e41abc5151120994dc4005892e
  credit: HARTH, by Logacjov, Bach, Kongsvold, Bårdstu and Mork (2021), doi 10.3390/s21237853
  terms: MIT licence. Read from the copy in acti-motus, which is BSD-3.
