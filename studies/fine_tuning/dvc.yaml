# Fine-tuning on sets that the first model never saw. See docs/fine-tuning.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies fine_tuning plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/fine_tuning/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/fine_tuning/plan: {cache: false}
      - studies/fine_tuning/plan.lock: {cache: false}

  origin:
    wdir: ../..
    cmd: python src/run.py harlab.studies fine_tuning origin
    params: [studies/fine_tuning/plan.lock: [origin]]
    outs:
      - data/studies/fine_tuning/origin: {cache: false}

  case:
    foreach: ${cases}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies fine_tuning case@${key}
      params: [studies/fine_tuning/plan.lock: ["case@${key}"]]
      deps: [data/studies/fine_tuning/origin]
      outs:
        - data/studies/fine_tuning/cases/${key}: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies fine_tuning report
    params: [studies/fine_tuning/plan.lock: [report]]
    deps: [data/studies/fine_tuning/cases]
    outs:
      - reports/fine_tuning.csv: {cache: false}
      - reports/figures/fine_tuning.png: {cache: false}
