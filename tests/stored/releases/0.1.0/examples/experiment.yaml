# ghostplay run examples/experiment.yaml
version: 1
about: What slow arms cost a weak player and a strong one
maps: [../games/ghostplay_beatsaber/example]
players: [casual, expert]
seeds: [0, 1, 2]
sweep:
  settings.planner.turn_deg_s: [3000, 1200, 600]
