affectiveroad:
  reader:
    _target_: harlab.datasets.affectiveroad.read
  source:
    file: affectiveroad.zip
    url: https://github.com/nate-ozog/eecs545_project/archive/874a13fe6220f933dc1d8f0772d64fdbaaa4ca83.zip
    members: data/Database/E4/([^/]+/(Left|Right)/ACC|Annot_E4_\w+)\.csv
    members_sha256: 7dd4f33d7036333dacde925730b1d8d43d8034a67c9ca5840bf5869f0098791d
  credit: AffectiveROAD, by El Haouij, Poggi, Sevestre-Ghalila, Ghozi and Jaïdane (2018), doi 10.1145/3167132.3167395
  terms: The authors ask for a citation. The copy that is read states no licence.
