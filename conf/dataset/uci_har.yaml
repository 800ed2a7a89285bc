uci_har:
  reader:
    _target_: harlab.datasets.uci_har.read
  source:
    file: hapt.zip
    url: https://archive.ics.uci.edu/static/public/341/smartphone+based+recognition+of+human+activities+and+postural+transitions.zip
    sha256: 4ac4ae064227c07045a99551876b54d204837e995e298b6488559e209b3deb09
  credit: UCI HAR with postural transitions (UCI 341), by Reyes-Ortiz, Oneto, Samà, Parra and Anguita (2015)
  terms: The authors ask for a citation and prohibit commercial use.
