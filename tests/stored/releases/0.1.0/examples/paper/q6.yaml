# ghostplay run examples/paper/q6.yaml --set "maps=[ranked/maps]" --set scores=ranked/scores.csv
version: 1
extends: q4.yaml
about: Q6. Do a physical body's scores help to predict people's? The elite plays every level with one too.
prediction:
  predictors: [panel]
  references: [elite]
  trackers: [phc]
