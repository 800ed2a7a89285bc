pdiot_respeck:
  reader:
    _target_: harlab.datasets.pdiot.read
    device: respeck
  cohort: pdiot
  source:
    file: pdiot-data.zip
    url: https://github.com/specknet/pdiot-data/archive/342ffc7ec8bdef2b71ad50ce71ed95f064a9aae6.zip
    members_sha256: 53f773ca4edc23c75082bbd3c9c9c85e2dcfc1efdd08cbbc4a8319780130e944
  credit: PDIoT 2023, by the University of Edinburgh
  terms: No licence is stated. Evaluate on it; ship neither its data nor weights trained on it.
