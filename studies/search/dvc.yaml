# An equal search for each of some models. See docs/experiments.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies search plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/search/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/search/plan: {cache: false}
      - studies/search/plan.lock: {cache: false}

  search:
    foreach: ${models}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies search search@${item}
      params: [studies/search/plan.lock: ["search@${item}"]]
      outs:
        - studies/search/counts/${item}: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies search report
    params: [studies/search/plan.lock: [report]]
    deps: [studies/search/counts]
    outs:
      - reports/search.csv: {cache: false}
