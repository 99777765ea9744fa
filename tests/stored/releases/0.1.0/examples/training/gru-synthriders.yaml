# python benchmarks/synthriders_maps.py DATA out/synthriders-maps
version: 1
trainer: gru
out: ../../out/gru-synthriders
settings:
  game: synthriders
  maps: ../../out/synthriders-maps
  mirrored: true
  chords: 600
  length: 100
  steps: 1000
  half_life: 300
