# `plan` composes params.yaml and conf/, and writes a digest of the settings, code and library
# versions that each stage uses to plan.lock. A stage reruns only if its digest or its data changes.
stages:
  plan:
    cmd: python src/run.py harlab.stages.plan
    deps:
      - conf
      - params.yaml
      - recordings
      - requirements.lock
      - src/harlab
    outs:
      - data/plan
      - plan.lock: {cache: false}

  download:
    foreach: ${datasets}
    do:
      cmd: python src/run.py harlab.stages.download ${item}
      params: [plan.lock: ["download@${item}"]]
      outs: ["data/raw/${item}"]

  resample:
    foreach: ${datasets}
    do:
      cmd: python src/run.py harlab.stages.resample ${item}
      params: [plan.lock: ["resample@${item}"]]
      deps: ["data/raw/${item}"]
      outs: ["data/resampled/${item}"]

  window:
    cmd: python src/run.py harlab.stages.window
    params: [plan.lock: [window]]
    deps: [data/resampled]
    outs: [data/windows]

  split:
    cmd: python src/run.py harlab.stages.split
    params: [plan.lock: [split]]
    deps: [data/windows]
    outs: [data/splits]

  augment:
    cmd: python src/run.py harlab.stages.augment
    params: [plan.lock: [augment]]
    deps: [data/windows]
    outs: [data/copies]

  features:
    cmd: python src/run.py harlab.stages.features
    params: [plan.lock: [features]]
    deps: [data/windows, data/copies]
    outs: [data/features]

  train:
    foreach: ${models}
    do:
      cmd: python src/run.py harlab.stages.train ${item}
      params: [plan.lock: ["train@${item}"]]
      deps: [data/windows, data/splits, data/copies, data/features]
      outs: ["data/fits/${item}"]

  package:
    foreach: ${models}
    do:
      cmd: python src/run.py harlab.stages.package ${item}
      params: [plan.lock: ["package@${item}"]]
      deps: [data/resampled, data/windows, data/splits, "data/fits/${item}"]
      outs: ["data/models/${item}"]

  evaluate:
    cmd: python src/run.py harlab.stages.evaluate
    params: [plan.lock: [evaluate]]
    deps: [data/windows, data/models]
    outs: [data/evaluation]

  export:
    cmd: python src/run.py harlab.stages.export
    params: [plan.lock: [export]]
    deps: [data/windows, data/models, data/evaluation]
    outs: [data/export]

  report:
    cmd: python src/run.py harlab.stages.report
    params: [plan.lock: [report]]
    deps: [data/resampled, data/windows, data/splits, data/evaluation, data/export]
    outs:
      - reports/README.md: {cache: false}
      - reports/confusions.csv: {cache: false}
      - reports/curves.csv: {cache: false}
      - reports/datasets.json: {cache: false}
      - reports/export.json: {cache: false}
      - reports/figures/accuracy_latency.png: {cache: false}
      - reports/figures/confusion.png: {cache: false}
      - reports/figures/people.png: {cache: false}
      - reports/leaderboard.csv: {cache: false}
      - reports/metrics.json: {cache: false}
      - reports/per_class.csv: {cache: false}
      - reports/per_dataset.csv: {cache: false}
      - reports/per_person.csv: {cache: false}
      - reports/per_placement.csv: {cache: false}
      - reports/runs.csv: {cache: false}
      - reports/splits.csv: {cache: false}
    metrics:
      - reports/headline.json: {cache: false}

  track:
    cmd: python src/run.py harlab.stages.track
    params: [plan.lock: [track]]
    # The leaderboard is a dep so that the report is written even if the server is down.
    deps: [data/models, data/export, reports/leaderboard.csv]
    outs:
      - mlruns/receipt.json: {cache: false}

# For `dvc params diff` and `dvc exp show`. plan.lock names what was edited under conf/.
params: [plan.lock, params.yaml]

plots:
  - Accuracy by model:
      template: bar_horizontal
      x: accuracy_mean
      y: {reports/leaderboard.csv: model}
  - Validation against test, by seed:
      template: scatter
      x: val_macro_f1
      y: {reports/runs.csv: macro_f1}
  - reports/figures/accuracy_latency.png
  - reports/figures/confusion.png
  - reports/figures/people.png
