# How well steps are counted. See docs/wear-and-steps.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies steps plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/placements/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/steps/plan: {cache: false}
      - studies/steps/plan.lock: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies steps report
    params: [studies/steps/plan.lock: [report]]
    deps: [data/studies/placements/subject_wise]
    outs:
      - reports/steps.csv: {cache: false}
      - reports/steps_activities.csv: {cache: false}
      - reports/steps_days.csv: {cache: false}
      - reports/steps_walks.csv: {cache: false}
