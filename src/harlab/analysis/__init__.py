"""From the epochs of `harlab.inference` to days, nights and tables.

`summary` holds one person's recordings, `epochs` puts their time on the local clock, and `history`,
`nights` and `bouts` sum it up. `report` writes `harlab predict`'s output, and `cohort` a study's.
"""
