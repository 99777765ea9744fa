# The second run behind the shipped weights: a short one on from beatsaber.yaml's, with far more of the human plays.
version: 1
trainer: ccm
preset: cpu
out: ../../out/ccm-people
settings:
  dataset: ../../out/plays
  start_from: ../../out/ccm/weights.safetensors
  human_share: 0.4
  spread_weight: 6
  steps: 700
  learning_rate: 0.0005
  warm_up_steps: 20
  report_every: 350
  seed: 1
