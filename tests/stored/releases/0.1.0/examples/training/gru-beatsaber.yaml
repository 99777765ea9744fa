# python benchmarks/demand_data.py DATA out/ranked
# ghostplay train examples/training/gru-beatsaber.yaml --set settings.maps=DATA/maps
version: 1
trainer: gru
out: ../../out/gru-beatsaber
settings:
  game: beatsaber
  more_maps: [../../out/ranked/maps]
  mirrored: true
  chords: 1200
  levels: [Standard/]
  width: 192
  length: 100
  batch: 24
