version: 1
defaults: {generator: planner, selector: softmax, tracker: kinematic, players: [mine], runs: 2}
games:
  beatsaber:
    simulator: rules
    rating: {players: [gauge-speed], runs: 1, strain_at_3: 0.02, strain_at_10: 0.5}
    settings: {softmax: {temperature: 0.01, weights: {score: 1, bombs: -5, obstacles: 5}}}
players:
  mine:
    about: Every key of format 1
    like: casual
    height_m: 1.6
    left_handed: true
    settings:
      planner:
        {candidates: 4, hand_m_s: 8, turn_deg_s: 2000, head_m_s: 1, reach: 0.5, wrist_range_deg: 120, reaction_s: 0.3,
         look_ahead: 3, stamina_s: 20, swing_size: 1.5, size_spread: 0.2, aim_spread_m: 0.04, angle_spread_deg: 9,
         timing_spread_s: 0.01, shrink: {stack: 0.5},
         strain: {haste: 0.1, cold: 0.1, rhythm: 0.1, force: 0.1, swerve: 0.1, overload: 0.1, fatigue: 0.1, turn: 0.1,
                  run_up: 0.1, bend: 0.1, stack: 0.1, reach: 0.1, cramp: 0.1, height: 0.1, crossing: 0.1, tangle: 0.1,
                  backhand: 0.1, twist: 0.1, weak_hand: 0.1, late_sight: 0.1, periphery: 0.1, crowding: 0.1, offbeat: 0.1}}
presets:
  thrice: {about: Three runs, runs: 3}
