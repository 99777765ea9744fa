# The shipped Promptable Game Model of one game. benchmarks/directing_data.py makes the captions.
version: 1
trainer: pgm
preset: cpu
out: ../../out/pgm-duel
settings:
  captions: ../../out/captions/duel
  steps: 5000
