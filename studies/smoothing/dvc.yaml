stages:
  smoothing:
    wdir: ../..
    cmd: python -m harlab.studies.smoothing
    deps:
      - data/raw/uci_har/hapt.zip
      - data/models/upright
      - reports/splits.csv
      - conf/task/met.yaml
      - src/harlab/studies/smoothing.py
      - src/harlab/datasets/uci_har.py
      - src/harlab/inference/model.py
      - src/harlab/inference/smoothing.py
      - src/harlab/inference/streaming.py
      - src/harlab/inference/stretch.py
      - src/harlab/signals
      - src/harlab/windows/task.py
    outs:
      - reports/smoothing.csv:
          cache: false
