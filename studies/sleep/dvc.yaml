# How well sleep is found. See docs/sleep.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies sleep plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/placements/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/sleep/plan: {cache: false}
      - studies/sleep/plan.lock: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies sleep report
    params: [studies/sleep/plan.lock: [report]]
    outs:
      - reports/sleep.csv: {cache: false}
