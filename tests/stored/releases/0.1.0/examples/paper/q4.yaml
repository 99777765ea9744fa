# python benchmarks/demand_data.py DATA ranked
# ghostplay run examples/paper/q4.yaml --set "maps=[ranked/maps]" --set scores=ranked/scores.csv
version: 1
about: Q4. Do simulated rows help to predict people's scores on unplayed maps? The five players play every level.
prediction:
  predictors: [panel, fm, simulation, mean]
