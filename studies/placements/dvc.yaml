# A model for wherever the device is carried, and the file that `make ship` ships. See docs/placements.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies placements plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/placements/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/placements/plan: {cache: false}
      - studies/placements/plan.lock: {cache: false}

  subject_wise:
    wdir: ../..
    cmd: python src/run.py harlab.studies placements subject_wise
    params: [studies/placements/plan.lock: [subject_wise]]
    outs:
      - data/studies/placements/subject_wise: {cache: false}

  left_out:
    wdir: ../..
    cmd: python src/run.py harlab.studies placements left_out
    params: [studies/placements/plan.lock: [left_out]]
    outs:
      - data/studies/placements/left_out: {cache: false}

  everyone:
    wdir: ../..
    cmd: python src/run.py harlab.studies placements everyone
    params: [studies/placements/plan.lock: [everyone]]
    outs:
      - data/studies/placements/everyone: {cache: false}

  bundle:
    wdir: ../..
    cmd: python src/run.py harlab.studies placements bundle
    params: [studies/placements/plan.lock: [bundle]]
    deps: [data/studies/placements/everyone]
    outs:
      - data/studies/placements/shipped: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies placements report
    params: [studies/placements/plan.lock: [report]]
    deps:
      - data/studies/placements/subject_wise
      - data/studies/placements/left_out
      - data/studies/placements/shipped
      - studies/placements/${baseline}
    outs:
      - reports/placements.csv: {cache: false}
      - reports/placements_summary.csv: {cache: false}
      - reports/figures/placements.png: {cache: false}

  daily_life:
    wdir: ../..
    cmd: python src/run.py harlab.studies placements daily_life
    params: [studies/placements/plan.lock: [daily_life]]
    deps:
      - data/studies/placements/subject_wise
      - data/studies/placements/left_out
      - studies/placements/${baseline}
    outs:
      - reports/daily_life.csv: {cache: false}
      - reports/daily_life_people.csv: {cache: false}
      - reports/figures/daily_life.png: {cache: false}
      - reports/figures/recording.png: {cache: false}

  variant:
    foreach: ${variants}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies placements variant@${key}
      params: [studies/placements/plan.lock: ["variant@${key}"]]
      outs:
        - data/studies/placements/variants/${key}: {cache: false}

  ablation:
    wdir: ../..
    cmd: python src/run.py harlab.studies placements ablation
    params: [studies/placements/plan.lock: [ablation]]
    deps: [data/studies/placements/variants]
    outs:
      - reports/placements_ablation.csv: {cache: false}
