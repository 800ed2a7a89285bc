# How models hold on data sets, devices and inputs that they never saw. See docs/transfer.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies transfer plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/transfer/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/transfer/plan: {cache: false}
      - studies/transfer/plan.lock: {cache: false}

  leave_out:
    foreach: ${compared}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies transfer leave_out@${item}
      params: [studies/transfer/plan.lock: ["leave_out@${item}"]]
      outs:
        - data/studies/transfer/left_out/${item}: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies transfer report
    params: [studies/transfer/plan.lock: [report]]
    deps: [data/studies/transfer/left_out, data/models]
    outs:
      - reports/transfer.csv: {cache: false}
      - reports/robustness.csv: {cache: false}
      - reports/figures/transfer.png: {cache: false}
