version: 2

games:
  beams:
    simulator: rules
    rating: {players: [novice, casual], runs: 8, strain_at_3: 0.06, strain_at_10: 0.45}
    difficulties:
      Easy: {player: novice, accuracy: 0.97, moments_per_s: 0.4, shortest_gap_s: 1.4, strict: true}
      Normal: {player: casual, accuracy: 0.95, moments_per_s: 0.95, shortest_gap_s: 0.6, strict: true}
      Hard: {player: skilled, accuracy: 0.95, moments_per_s: 1.7, shortest_gap_s: 0.33, strict: true}
    settings:
      planner: {candidates: 1} # more would differ only in the hands

# Estimates: there were no human plays to fit. A whole body moves more slowly than a head leans.
players:
  novice: {games: {beams: {planner: {dodge_spread_m: 0.07, head_m_s: 1.0}}}}
  casual: {games: {beams: {planner: {dodge_spread_m: 0.055, head_m_s: 1.3}}}}
  skilled: {games: {beams: {planner: {dodge_spread_m: 0.04, head_m_s: 1.6}}}}
  expert: {games: {beams: {planner: {dodge_spread_m: 0.025, head_m_s: 2.0}}}}
  elite: {games: {beams: {planner: {dodge_spread_m: 0.01, head_m_s: 2.5}}}}
