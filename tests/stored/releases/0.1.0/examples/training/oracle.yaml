# The classifier that benchmarks/styles.py asks whose style a play has.
version: 1
trainer: ccm-oracle
preset: cpu
out: ../../out/oracle
settings:
  dataset: ../../out/plays
