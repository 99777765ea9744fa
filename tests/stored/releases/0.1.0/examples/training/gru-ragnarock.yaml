# python benchmarks/ragnarock_maps.py DATA out/ragnarock-maps
version: 1
trainer: gru
out: ../../out/gru-ragnarock
settings:
  game: ragnarock
  maps: ../../out/ragnarock-maps
  steps: 1000
  half_life: 300
