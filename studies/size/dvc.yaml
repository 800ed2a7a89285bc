# Accuracy against size, for the shipped recipe. See docs/placements.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies size plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/size/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/size/plan: {cache: false}
      - studies/size/plan.lock: {cache: false}

  pruned:
    foreach: ${kept_filters}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies size pruned@${item}
      params: [studies/size/plan.lock: ["pruned@${item}"]]
      deps: [data/studies/fine_tuning/origin]
      outs:
        - data/studies/size/pruned/${item}: {cache: false}

  network:
    foreach: ${networks}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies size network@${item}
      params: [studies/size/plan.lock: ["network@${item}"]]
      outs:
        - data/studies/size/networks/${item}: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies size report
    params: [studies/size/plan.lock: [report]]
    deps:
      - data/studies/fine_tuning/origin
      - data/studies/size/pruned
      - data/studies/size/networks
    outs:
      - reports/size.csv: {cache: false}
