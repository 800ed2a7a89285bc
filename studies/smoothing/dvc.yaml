# What each smoothing buys, and the delay that it costs. See docs/prediction.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies smoothing plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/placements/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/smoothing/plan: {cache: false}
      - studies/smoothing/plan.lock: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies smoothing report
    params: [studies/smoothing/plan.lock: [report]]
    deps: [data/studies/placements/subject_wise]
    outs:
      - reports/smoothing.csv: {cache: false}
