# @package _global_
# A sweep: WHAR Arena's protocol on five of its data sets, each alone. See docs/benchmark.md.
defaults:
  - override /dataset: [wisdm]
  - override /task: labels
  - override /window: phone
  - override /split: sorted_folds
  - override /augment: none

seeds: all
window: {rate: 50, seconds: 3.0, overlap: 0.5, majority: false}
hydra:
  sweeper:
    params:
      dataset: wisdm,uci_har,motionsense,dsads,usc_had

# The overrides that come with each data set. Those that you type win.
per_dataset:
  wisdm:
    - window.rate=20
    - dataset.wisdm.reader._target_=harlab.datasets.wisdm.read_sorted
    - split.by_number=false
  uci_har: [++dataset.uci_har.reader.transitions=true]
  motionsense: [++dataset.motionsense.reader.all_channels=true]
  dsads: [window.rate=25, ++dataset.dsads.reader.join=true, ++dataset.dsads.duplicates=keep]
  usc_had: [window.rate=100]

# Quoted from Burzer, King, Riedel, Beigl and Röddiger (2026), arXiv:2606.13194, as
# apps/web/src/generated/paper-benchmark.json of teco-kit/whar-arena has them at 45a39e0.
benchmark:
  name: WHAR Arena
  metric: arena_f1
  published:
    CNN-HAR: {wisdm: 0.8144, uci_har: 0.848, motionsense: 0.9151, dsads: 0.8687, usc_had: 0.7616}
    TinyHAR: {wisdm: 0.85, uci_har: 0.8102, motionsense: 0.912, dsads: 0.8677, usc_had: 0.7809}
    Triple-Cross-Attn: {wisdm: 0.8355, uci_har: 0.8202, motionsense: 0.9134, dsads: 0.8557, usc_had: 0.7434}
    DANA: {wisdm: 0.8549, uci_har: 0.8358, motionsense: 0.8891, dsads: 0.8442, usc_had: 0.7111}
    TinierHAR: {wisdm: 0.8377, uci_har: 0.8142, motionsense: 0.909, dsads: 0.864, usc_had: 0.7567}
    Attend+Discriminate: {wisdm: 0.8379, uci_har: 0.8138, motionsense: 0.8857, dsads: 0.8615, usc_had: 0.7332}
    DynamicWHAR: {wisdm: 0.8193, uci_har: 0.7941, motionsense: 0.9348, dsads: 0.8785, usc_had: 0.757}
    Random Forest: {wisdm: 0.7158, uci_har: 0.6713, motionsense: 0.9149, dsads: 0.8933, usc_had: 0.7268}
    DeepConvLSTM-Attn: {wisdm: 0.8465, uci_har: 0.7952, motionsense: 0.8848, dsads: 0.8379, usc_had: 0.7099}
    MLP-HAR: {wisdm: 0.7607, uci_har: 0.7922, motionsense: 0.9116, dsads: 0.8426, usc_had: 0.7652}
    DeepConvLSTM: {wisdm: 0.8399, uci_har: 0.7733, motionsense: 0.8756, dsads: 0.8198, usc_had: 0.735}
    MLP-Mixer: {wisdm: 0.8298, uci_har: 0.805, motionsense: 0.9124, dsads: 0.815, usc_had: 0.7883}
    Guan-LSTM: {wisdm: 0.8424, uci_har: 0.7344, motionsense: 0.9052, dsads: 0.8322, usc_had: 0.6888}
    DeepConvShallowLSTM: {wisdm: 0.8297, uci_har: 0.5974, motionsense: 0.886, dsads: 0.8569, usc_had: 0.6288}
    SA-HAR: {wisdm: 0.6506, uci_har: 0.7569, motionsense: 0.8526, dsads: 0.7743, usc_had: 0.6982}
    SVM: {wisdm: 0.5916, uci_har: 0.6386, motionsense: 0.7654, dsads: 0.7588, usc_had: 0.3774}
    k-NN: {wisdm: 0.5119, uci_har: 0.6634, motionsense: 0.6742, dsads: 0.7094, usc_had: 0.4325}
