# Each network under each recipe, and the noise of training. See docs/models.md.
stages:
  plan:
    wdir: ../..
    cmd: python src/run.py harlab.studies recipes plan
    deps:
      - conf
      - params.yaml
      - recordings
      - studies/recipes/params.yaml
      - requirements.lock
      - src/harlab
    outs:
      - data/studies/recipes/plan: {cache: false}
      - studies/recipes/plan.lock: {cache: false}

  network:
    foreach: ${networks}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies recipes network@${key}
      params: [studies/recipes/plan.lock: ["network@${key}"]]
      outs:
        - studies/recipes/counts/networks/${key}: {cache: false}

  variant:
    foreach: ${variants}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies recipes variant@${key}
      params: [studies/recipes/plan.lock: ["variant@${key}"]]
      outs:
        - studies/recipes/counts/networks/${key}: {cache: false}

  starts:
    foreach: ${restarted}
    do:
      wdir: ../..
      cmd: python src/run.py harlab.studies recipes starts@${item}
      params: [studies/recipes/plan.lock: ["starts@${item}"]]
      outs:
        - studies/recipes/counts/starts/${item}: {cache: false}

  report:
    wdir: ../..
    cmd: python src/run.py harlab.studies recipes report
    params: [studies/recipes/plan.lock: [report]]
    deps: [studies/recipes/counts]
    outs:
      - reports/recipes.csv: {cache: false}
      - reports/starts.csv: {cache: false}
