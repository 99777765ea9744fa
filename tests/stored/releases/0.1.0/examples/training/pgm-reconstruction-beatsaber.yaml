# The baseline of benchmarks/directing.py: the shipped transformer, trained for as long, by reconstruction.
version: 1
trainer: pgm
preset: cpu
out: ../../out/pgm-reconstruction-beatsaber
settings:
  captions: ../../out/captions/beatsaber
  design: {objective: reconstruction}
  words: {steps: 0}
