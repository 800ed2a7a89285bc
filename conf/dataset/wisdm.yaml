wisdm:
  reader:
    _target_: harlab.datasets.wisdm.read
  source:
    file: WISDM_ar_latest.tar.gz
    url: https://www.cis.fordham.edu/wisdm/includes/datasets/latest/WISDM_ar_latest.tar.gz
    sha256: e573791269aab4a629721cf04b6031b7cbf8e14261cd2bc86e65887a2bc592d7
  credit: WISDM Activity Prediction v1.1, by Kwapisz, Weiss and Moore (2010)
  terms: The authors ask for a citation.
