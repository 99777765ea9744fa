version: 2

games:
  ragnarock:
    simulator: rules
    difficulties:
      Easy: {player: novice, accuracy: 0.7, tolerance: 0.05, moments_per_s: 1.6, shortest_gap_s: 0.33}
      Normal: {player: casual, accuracy: 0.65, tolerance: 0.05, moments_per_s: 3, shortest_gap_s: 0.17}
      Hard: {player: expert, accuracy: 0.75, tolerance: 0.05, moments_per_s: 4.8, shortest_gap_s: 0.09}

# Estimates: there were no human plays to fit. A drum stands still, so aim is more accurate than at a moving note.
players:
  novice: {games: {ragnarock: {planner: {aim_spread_m: 0.028, timing_spread_s: 0.032, swing_size: 1.6}}}}
  casual: {games: {ragnarock: {planner: {aim_spread_m: 0.023, timing_spread_s: 0.022}}}}
  skilled: {games: {ragnarock: {planner: {aim_spread_m: 0.018, timing_spread_s: 0.015}}}}
  expert: {games: {ragnarock: {planner: {aim_spread_m: 0.014, timing_spread_s: 0.01}}}}
  elite: {games: {ragnarock: {planner: {aim_spread_m: 0.01, timing_spread_s: 0.006}}}}
