# ghostplay playtest MyMap --registry examples/registry.yaml --preset friends
version: 1

players:
  short:
    like: skilled
    height_m: 1.45
  left-handed:
    like: skilled
    left_handed: true
  slow:
    like: casual
    settings:
      planner:
        turn_deg_s: 1000
        reaction_s: 0.4

presets:
  friends:
    players: [short, left-handed, slow]
    runs: 8
