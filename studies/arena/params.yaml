# The data sets on which each model is trained under `experiment=arena`. DSADS keeps its leak there.
models:
  generalist: &all [wisdm, uci_har, motionsense, dsads, usc_had, dsads_without_leak]
  extra_trees: *all
  arena_forest: [wisdm, uci_har, motionsense, dsads, usc_had]
  tinierhar: [uci_har]
