# Reported results of designs A to E beside ours. The runs are listed in params.yaml here.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies replication plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/replication/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/replication/plan: {cache: false}
      - studies/replication/plan.lock: {cache: false}

  run:
    foreach: ${runs}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies replication run@${key}
      params: [studies/replication/plan.lock: ["run@${key}"]]
      outs:
        - studies/replication/counts/${key}: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies replication report
    params: [studies/replication/plan.lock: [report]]
    deps: [studies/replication/counts, data/models/hybrid]
    outs:
      - reports/figures/replication.png: {cache: false}
      - reports/replication.csv: {cache: false}
      - reports/replication.md: {cache: false}
      - reports/replication_targets.csv: {cache: false}
