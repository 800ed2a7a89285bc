# What each part of `upright` buys, on one seed and a short training. See docs/transfer.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies ablation plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/ablation/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/ablation/plan: {cache: false}
      - studies/ablation/plan.lock: {cache: false}

  variant:
    foreach: ${variants}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies ablation variant@${key}
      params: [studies/ablation/plan.lock: ["variant@${key}"]]
      outs:
        - data/studies/ablation/variants/${key}: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies ablation report
    params: [studies/ablation/plan.lock: [report]]
    deps: [data/studies/ablation/variants]
    outs:
      - reports/ablation.csv: {cache: false}
