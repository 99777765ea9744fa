# ghostplay train examples/training/gru-beatsaber.yaml --set settings.maps=DATA/maps
version: 1
trainer: gru
out: ../../out/gru-beatsaber
settings:
  game: beatsaber
  levels: [Standard/]
  width: 192
  length: 100
  batch: 24
