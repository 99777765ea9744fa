# The shipped demand model. With the data folder at out/data, from the project's root:
#   python benchmarks/demand_data.py out/data out/demand-data
#   ghostplay train examples/training/demand.yaml
version: 1
trainer: demand
out: ../../out/demand
settings:
  replays: [../../out/data/clips, ../../out/data/replays]
  maps: [../../out/data/maps]
  tallies: ../../out/demand-data/tallies.csv
  ratings: ../../out/demand-data/ratings.csv
  held_out_share: 0 # benchmarks/folds.py cross-validates these settings
