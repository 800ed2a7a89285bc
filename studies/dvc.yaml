# The studies that params.yaml here lists. Each is a module of harlab.studies: see docs/pipeline.md.
stages:
  plan:
    wdir: ..
    cmd: python src/run.py harlab.studies plan
    always_changed: true
    outs:
      - studies/settings.yaml: {cache: false, persist: true}

  # The shipped model's recipe, which takes an hour. Git keeps its weights.
  train:
    frozen: true
    wdir: ..
    cmd: python src/run.py harlab.studies train
    deps:
      - src/harlab/studies/shared/shipped.py
      - src/harlab/experiments
      - src/harlab/pipeline
      - src/harlab/datasets
      - src/harlab/windows
      - src/harlab/augment
      - src/harlab/features
      - src/harlab/models
      - src/harlab/training
      - src/harlab/channels.py
      - src/harlab/conventions.py
      - src/harlab/signals.py
    params: [studies/settings.yaml: [train, libraries.data, libraries.models]]
    outs:
      - studies/shipped_model/fits: {cache: false, persist: true}

  # Those weights as whole results, with ONNX files and predictions.
  restore:
    wdir: ..
    cmd: python src/run.py harlab.studies restore
    deps:
      - src/harlab/studies/shared/shipped.py
      - src/harlab/experiments
      - src/harlab/pipeline
      - src/harlab/datasets
      - src/harlab/windows
      - src/harlab/augment
      - src/harlab/features
      - src/harlab/models
      - src/harlab/training
      - src/harlab/channels.py
      - src/harlab/conventions.py
      - src/harlab/signals.py
      - src/harlab/export/package.py
      - src/harlab/runtime.py
      - studies/shipped_model/fits
    params: [studies/settings.yaml: [restore, libraries.data, libraries.models, libraries.onnx]]
    outs:
      - data/studies/shipped: {cache: false}

  # A study's own models. Only `arena`, `transfer` and `replication` have any.
  fit:
    foreach: ${studies}
    do:
      wdir: ..
      cmd: python src/run.py harlab.studies fit ${item}
      deps:
        - src/harlab/experiments
        - src/harlab/pipeline
        - src/harlab/datasets
        - src/harlab/windows
        - src/harlab/augment
        - src/harlab/features
        - src/harlab/models
        - src/harlab/training
        - src/harlab/channels.py
        - src/harlab/conventions.py
        - src/harlab/signals.py
      params: [studies/settings.yaml: ["fit.${item}", libraries.data, libraries.models, libraries.onnx]]
      outs:
        - data/studies/${item}: {cache: false}

  predict:
    foreach: ${studies}
    do:
      wdir: ..
      cmd: python src/run.py harlab.studies predict ${item}
      deps:
        - src/harlab
        - conf
        - params.yaml
        - studies/shipped_model/params.yaml
        - data/studies/shipped
        - data/studies/${item}
      params: [studies/settings.yaml: ["predict.${item}", libraries]]
      outs:
        - studies/${item}/predictions: {cache: false, persist: true}

  # It also writes the files that its page lists.
  report:
    foreach: ${studies}
    do:
      wdir: ..
      cmd: python src/run.py harlab.studies report ${item}
      deps:
        - src/harlab
        - studies/${item}/predictions
      params: [studies/settings.yaml: ["report.${item}", libraries]]
      outs:
        - reports/studies/${item}.md: {cache: false, persist: true}
