# ghostplay dataset synth DATA/maps --people 60 --plays-each 1 --out out/motion
version: 1
trainer: phc
out: ../../out/phc
settings:
  dataset: ../../out/motion
  steps: 400
  report_every: 20
