# ghostplay run examples/paper/q4.yaml --set "maps=[DATA/maps]"
version: 1
about: >
  Q4. Do simulated rows help to predict scores on unplayed maps? The people are invented. The game's rules give their
  "real" scores, and TorchSaber the simulated ones.
people: 40
plays_each: 12
until_s: 45
sweep:
  simulator: [rules, torchsaber]
prediction:
  real: {simulator: rules}
  predictors: [fm, simulation, mean]
