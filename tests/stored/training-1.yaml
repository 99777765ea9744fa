version: 1
trainer: ccm
out: training-1
settings:
  dataset: players/kept/plays
  steps: 1
  batch: 2
  design:
    keyframes: 4
    played: 4
    channels: 2
    autoencoder: &tiny {width: 8, layers: 1, heads: 1}
    style: *tiny
    game: *tiny
