# The shipped gesture recogniser. With the data folder at out/data, from the project's root:
#   ghostplay train examples/training/gestures.yaml
version: 1
trainer: gestures
out: ../../out/gestures
settings:
  replays: [../../out/data/clips, ../../out/data/replays]
