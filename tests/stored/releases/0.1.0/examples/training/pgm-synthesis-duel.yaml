# The shipped renderer of one game. benchmarks/directing_data.py draws the frames.
version: 1
trainer: pgm-synthesis
preset: cpu
out: ../../out/pgm-synthesis-duel
settings:
  frames: ../../out/frames/duel
  steps: 2000
