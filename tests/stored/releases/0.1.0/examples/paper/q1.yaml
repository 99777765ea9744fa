# ghostplay run examples/paper/q1.yaml --set "maps=[DATA/maps]"
# For a percentile among people, add: --set simulator=rules --set scores=TABLE
version: 1
about: Q1. Can the learned player play? TorchSaber scores, with a strong player's exemplars.
levels: [Standard/Normal, Standard/Hard, Standard/Expert, Standard/ExpertPlus]
players: [elite]
preset: robo-saber
