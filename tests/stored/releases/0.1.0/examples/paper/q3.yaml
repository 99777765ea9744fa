# ghostplay run examples/paper/q3.yaml --set "replays=[DATA/clips]"
version: 1
about: Q3. Do exemplars alone carry a person's skill? Each is cloned from 30 s, and the clone plays the rest.
preset: robo-saber
simulator: rules
settings:
  ccm: {candidates: 1}
sweep:
  settings.ccm.exemplars: [0, 1, 5]
