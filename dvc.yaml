# `plan` composes params.yaml and conf/ into settings.yaml. Every other stage names its code and
# data under `deps`, and its sections of settings.yaml under `params`. See docs/pipeline.md.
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

stages:
  plan:
    cmd: python src/run.py harlab.stages.plan
    # It also notes what DVC cannot see: libraries, the mirror, and your own code and recordings.
    always_changed: true
    outs:
      - settings.yaml: {cache: false, persist: true}

  download:
    foreach: ${datasets}
    do:
      cmd: python src/run.py harlab.stages.download ${item}
      deps:
        - src/harlab/stages/download.py
        - src/harlab/datasets/download.py
      params: [settings.yaml: ["download.${item}"]]
      outs: ["data/raw/${item}"]

  resample:
    foreach: ${datasets}
    do:
      cmd: python src/run.py harlab.stages.resample ${item}
      deps:
        - src/harlab/stages/resample.py
        - src/harlab/datasets
        - src/harlab/recordings
        - src/harlab/channels.py
        - src/harlab/conventions.py
        - src/harlab/folders.py
        - src/harlab/patterns.py
        - src/harlab/signals.py
        - data/raw/${item}
      params: [settings.yaml: ["resample.${item}", libraries.data, libraries.readers]]
      outs: ["data/resampled/${item}"]

  window:
    cmd: python src/run.py harlab.stages.window
    deps:
      - src/harlab/stages/window.py
      - src/harlab/windows
      - src/harlab/datasets/names.py
      - src/harlab/datasets/resampled.py
      - src/harlab/signals.py
      - data/resampled
    params: [settings.yaml: [window, libraries.data]]
    outs: [data/windows]

  split:
    cmd: python src/run.py harlab.stages.split
    deps:
      - src/harlab/stages/split.py
      - src/harlab/windows
      - src/harlab/datasets/names.py
      - src/harlab/conventions.py
      - data/windows
    params: [settings.yaml: [split, libraries.data, libraries.models]]
    outs: [data/splits]

  augment:
    cmd: python src/run.py harlab.stages.augment
    deps:
      - src/harlab/stages/augment.py
      - src/harlab/augment
      - src/harlab/windows
      - src/harlab/channels.py
      - data/windows
    params: [settings.yaml: [augment, libraries.data]]
    outs: [data/copies]

  features:
    cmd: python src/run.py harlab.stages.features
    deps:
      - src/harlab/stages/features.py
      - src/harlab/features
      - src/harlab/augment
      - src/harlab/windows
      - src/harlab/channels.py
      - src/harlab/conventions.py
      - data/windows
      - data/copies
    params: [settings.yaml: [features, libraries.data, libraries.models]]
    outs: [data/features]

  train:
    foreach: ${models}
    do:
      cmd: python src/run.py harlab.stages.train ${item}
      deps:
        - src/harlab/stages/train.py
        - src/harlab/pipeline/fits.py
        - src/harlab/training
        - src/harlab/models
        - src/harlab/features
        - src/harlab/augment
        - src/harlab/windows
        - src/harlab/channels.py
        - src/harlab/conventions.py
        - src/harlab/results.py
        - data/windows
        - data/splits
        - data/copies
        - data/features
      params: [settings.yaml: ["train.${item}", libraries.data, libraries.models, libraries.onnx]]
      outs: ["data/fits/${item}"]

  package:
    foreach: ${models}
    do:
      cmd: python src/run.py harlab.stages.package ${item}
      deps:
        - src/harlab/stages/package.py
        - src/harlab/export/leaks.py
        - src/harlab/export/marks.py
        - src/harlab/export/package.py
        - src/harlab/export/seen.py
        - src/harlab/windows
        - src/harlab/results.py
        - src/harlab/runtime.py
        - data/resampled
        - data/windows
        - data/splits
        - data/fits/${item}
      params: [settings.yaml: [package, "train.${item}", libraries.onnx]]
      outs: ["data/models/${item}"]

  evaluate:
    cmd: python src/run.py harlab.stages.evaluate
    deps:
      - src/harlab/stages/evaluate.py
      - src/harlab/evaluation
      - src/harlab/export
      - src/harlab/windows
      - src/harlab/conventions.py
      - src/harlab/results.py
      - src/harlab/runtime.py
      - data/windows
      - data/models
    params: [settings.yaml: [evaluate, libraries.data, libraries.models, libraries.onnx]]
    outs: [data/evaluation, data/winner.json]

  # Of `evaluate` it reads only what decides the winner's training, so no other score reruns it.
  refit:
    cmd: python src/run.py harlab.stages.refit
    deps:
      - src/harlab/stages/refit.py
      - src/harlab/pipeline/fits.py
      - src/harlab/training
      - src/harlab/models
      - src/harlab/features
      - src/harlab/augment
      - src/harlab/windows
      - src/harlab/channels.py
      - src/harlab/conventions.py
      - data/windows
      - data/copies
      - data/features
      - data/winner.json
    params: [settings.yaml: [refit, libraries.data, libraries.models, libraries.onnx]]
    outs: [data/final]

  export:
    cmd: python src/run.py harlab.stages.export
    deps:
      - src/harlab/stages/export.py
      - src/harlab/stages/package.py
      - src/harlab/export
      - src/harlab/evaluation
      - src/harlab/inference
      - src/harlab/windows
      - src/harlab/channels.py
      - src/harlab/conventions.py
      - src/harlab/results.py
      - src/harlab/runtime.py
      - data/resampled
      - data/windows
      - data/models
      - data/winner.json
      - data/final
    params: [settings.yaml: [export, libraries.data, libraries.onnx]]
    outs: [data/export]

  report:
    cmd: python src/run.py harlab.stages.report
    deps:
      - src/harlab/stages/report.py
      - src/harlab/evaluation
      - src/harlab/windows
      - data/resampled
      - data/windows
      - data/splits
      - data/evaluation
      - data/export
    params: [settings.yaml: [report, libraries.data, libraries.reports]]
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
    deps:
      - src/harlab/stages/track.py
      - src/harlab/tracking
      - data/models
      - data/export
      - reports/leaderboard.csv  # So that the report is written even if the server is down.
    params: [settings.yaml: [track, libraries.tracking]]
    outs:
      - mlruns/receipt.json: {cache: false}
