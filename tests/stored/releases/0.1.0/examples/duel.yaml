# ghostplay run examples/duel.yaml
version: 1
about: Who beats an opponent who counters, by how often it attacks and how soon it counters
maps: [../games/ghostplay_duel/example]
levels: [Defensive]
players: [novice, casual, skilled]
seeds: [0, 1, 2, 3, 4, 5, 6, 7]
sweep:
  settings.rules.attacks_per_s: [0.1, 0.3, 1, 3]
  settings.rules.reaction_s: [0.1, 0.5, 2, 8]
