# ghostplay run examples/paper/q5.yaml --set "maps=[DATA/maps]"
version: 1
extends: q1.yaml
about: Q5. How much of the learned player's score does a physical body keep?
sweep:
  tracker: [kinematic, phc]
