# Publishes the app. First set Settings > Pages > Source to "GitHub Actions".
name: App on GitHub Pages

on:
  workflow_dispatch:
    inputs:
      model:
        description: An exported model in the repository
        default: src/harlab/inference/shipped/model.onnx

permissions:
  contents: read
  pages: write
  id-token: write

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: pip install --constraint requirements.lock ./packaging/predict
      - run: harlab app site --model "$MODEL"
        env:
          MODEL: ${{ inputs.model }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
      - id: deployment
        uses: actions/deploy-pages@v5
