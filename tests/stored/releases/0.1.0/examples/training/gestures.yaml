# The shipped gesture recogniser. With the data folder at out/data, from the project's root:
#   ghostplay train examples/training/gestures.yaml
version: 1
trainer: gestures
out: ../../out/gestures
settings:
  replays: [../../out/data/clips, ../../out/data/replays]
  held_out_share: 0 # benchmarks/gestures.py tests these settings on people who are held out
