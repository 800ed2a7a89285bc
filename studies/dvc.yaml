# The studies that params.yaml here lists. Each is a module of harlab.studies: see docs/pipeline.md.
stages:
  plan:
    wdir: ..
    cmd: python src/run.py harlab.studies plan
    always_changed: true
    outs:
      - data/studies/plan: {cache: false}
      - studies/plan.lock: {cache: false}

  # A fit depends on the content of its data, and not on the code that prepared it.
  prepare:
    foreach: ${studies}
    do:
      wdir: ..
      cmd: python src/run.py harlab.studies prepare ${item}
      params: [studies/plan.lock: ["prepare@${item}"]]
      outs:
        - studies/${item}/data.json: {cache: false}

  fit:
    foreach: ${studies}
    do:
      wdir: ..
      cmd: python src/run.py harlab.studies fit ${item}
      params: [studies/plan.lock: ["fit@${item}"]]
      deps: ["studies/${item}/data.json"]
      outs:
        - studies/${item}/fits: {cache: false, persist: true}

  predict:
    foreach: ${studies}
    do:
      wdir: ..
      cmd: python src/run.py harlab.studies predict ${item}
      params: [studies/plan.lock: ["predict@${item}"]]
      deps: ["studies/${item}/fits"]
      outs:
        - studies/${item}/predictions: {cache: false, persist: true}

  # It also writes the files that its page lists.
  report:
    foreach: ${studies}
    do:
      wdir: ..
      cmd: python src/run.py harlab.studies report ${item}
      params: [studies/plan.lock: ["report@${item}"]]
      deps: ["studies/${item}/predictions"]
      outs:
        - reports/studies/${item}.md: {cache: false, persist: true}
