# The shipped defence of a duel's opponents, from an hour of the synthetic fencer:
#   ghostplay train examples/training/defence.yaml
version: 1
trainer: defence
out: ../../out/defence
settings:
  sparring_minutes: 60
