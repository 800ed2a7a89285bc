# Written by the stage `plan`. Edit params.yaml and conf/, not this file.
format_version: 1
libraries:
  data: {numpy: 2.4.6, pandas: 3.1.2, pyarrow: 26.0.1, scipy: 1.17.1}
  readers: {charset-normalizer: 3.5.3, fastavro: 1.14.0, python-calamine: 0.11.0}
  models: {scikit-learn: 1.9.1, torch: 2.13.0, pytorch-lightning: 2.6.6, safetensors: 0.8.0}
  onnx: {onnx: 1.24.0, onnxruntime: 1.32.0, skl2onnx: 1.20.0}
  reports: {jinja2: 3.1.6, matplotlib: 3.11.2, tabulate: 0.10.0}
  tracking: {mlflow: 3.18.2, pillow: 13.0.0}
  peers: {acti-motus: 2.4.0, scikit-digital-health: 0.17.18}
train:
  experiments: {subject_wise: 720710e8b97ed1a9, left_out: f181f6940c2eed1e, everyone: af9a731b06449c45}
  depends_on: {layout: 39f634120380b5e2}
restore:
  experiments: {subject_wise: 720710e8b97ed1a9, left_out: f181f6940c2eed1e, everyone: af9a731b06449c45}
  stamps: {subject_wise: 78791ace69c27dd3, left_out: cf45442bba22a593, everyone: c7f15263241d1918}
  depends_on: {layout: 2acbefabf71e71f1}
fit:
  shipped_model:
    experiments: {}
    depends_on: {layout: 3520a16ab66f689a}
  daily_life:
    experiments: {}
    depends_on: {layout: 3520a16ab66f689a}
  energy:
    experiments: {}
    depends_on: {layout: 3520a16ab66f689a}
  smoothing:
    experiments: {}
    depends_on: {layout: 3520a16ab66f689a}
  steps:
    experiments: {}
    depends_on: {layout: 3520a16ab66f689a}
  sleep:
    experiments: {}
    depends_on: {layout: 3520a16ab66f689a}
predict:
  shipped_model:
    params:
      recipe: experiment=everyday
      packing: float16
      left_out: [selfback, wisdm2019, harth, har70, sens, affectiveroad, paal, qrowd]
      daily_life: [harth, har70, sens, affectiveroad, paal, qrowd]
    mirrored: 469ff69002dfe014
    depends_on: {layout: 8b45bbf55de4b687}
  daily_life:
    params: {}
    mirrored: 469ff69002dfe014
    depends_on: {layout: cf2a8c8793c9064a}
  energy:
    params:
      fitted:
        walking: [83, 150]
        running: [145, 200]
        upstairs: [50, 75]
        cycling: []
    mirrored: 469ff69002dfe014
    depends_on: {layout: 80f1b65576d67be7}
  smoothing:
    params: {}
    mirrored: 469ff69002dfe014
    depends_on: {layout: cf2a8c8793c9064a}
  steps:
    params: {}
    mirrored: 469ff69002dfe014
    depends_on: {layout: cf2a8c8793c9064a}
  sleep:
    params: {}
    mirrored: 469ff69002dfe014
    depends_on: {layout: cf2a8c8793c9064a}
report:
  shipped_model:
    params:
      recipe: experiment=everyday
      packing: float16
      left_out: [selfback, wisdm2019, harth, har70, sens, affectiveroad, paal, qrowd]
      daily_life: [harth, har70, sens, affectiveroad, paal, qrowd]
    depends_on: {layout: 9858b5f4744f4e8e}
  daily_life:
    params: {}
    depends_on: {layout: b9e944f9f5e038d0}
  energy:
    params:
      fitted:
        walking: [83, 150]
        running: [145, 200]
        upstairs: [50, 75]
        cycling: []
    depends_on: {layout: 0e9a459714db271f}
  smoothing:
    params: {}
    depends_on: {layout: b9e944f9f5e038d0}
  steps:
    params: {}
    depends_on: {layout: b9e944f9f5e038d0}
  sleep:
    params: {}
    depends_on: {layout: b9e944f9f5e038d0}
