# ghostplay run examples/paper/q2.yaml --set "maps=[DATA/maps]"
version: 1
extends: q1.yaml
about: Q2. Does choosing among candidates help? One candidate is argmax.
sweep:
  settings.ccm.candidates: [1, 32]
