# ghostplay run examples/paper/q6.yaml --set "maps=[DATA/maps]"
version: 1
extends: q4.yaml
about: >
  Q6. Do a physical body's scores help a predictor? Three strong players play every level with and without one. The
  people are invented, and have no body.
sweep:
  settings.fm.size: [2, 8, 32]
prediction:
  predictors: [fm]
  references: [skilled, expert, elite]
  trackers: [kinematic, phc]
