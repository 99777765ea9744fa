version: 1

games:
  ragnarock:
    simulator: rules
    rating: {players: [casual, skilled], runs: 2, strain_at_3: 0.27, strain_at_10: 0.6}

# By judgement: there were no human plays to fit. A drum stands still, so aim is truer than at a flying note.
players:
  novice: {games: {ragnarock: {planner: {aim_spread_m: 0.028, timing_spread_s: 0.032, swing_size: 1.6}}}}
  casual: {games: {ragnarock: {planner: {aim_spread_m: 0.023, timing_spread_s: 0.022}}}}
  skilled: {games: {ragnarock: {planner: {aim_spread_m: 0.018, timing_spread_s: 0.015}}}}
  expert: {games: {ragnarock: {planner: {aim_spread_m: 0.014, timing_spread_s: 0.01}}}}
  elite: {games: {ragnarock: {planner: {aim_spread_m: 0.01, timing_spread_s: 0.006}}}}
