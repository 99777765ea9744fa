version: 2

games:
  synthriders:
    simulator: rules
    difficulties: # for `ghostplay generate`; estimates, at Beat Saber's densities
      Easy: {player: novice, accuracy: 0.96, tolerance: 0.04, moments_per_s: 1.1, shortest_gap_s: 0.45}
      Normal: {player: casual, accuracy: 0.93, tolerance: 0.05, moments_per_s: 1.8, shortest_gap_s: 0.27}
      Hard: {player: casual, accuracy: 0.89, tolerance: 0.05, moments_per_s: 2.4, shortest_gap_s: 0.19}
      Expert: {player: skilled, accuracy: 0.97, moments_per_s: 3.1, shortest_gap_s: 0.14}
      Master: {player: skilled, accuracy: 0.94, moments_per_s: 4.3, shortest_gap_s: 0.09}

# Estimates: there were no human plays to fit. The players' other settings were fitted to Beat Saber.
players:
  novice: {games: {synthriders: {planner: {aim_spread_m: 0.085, dodge_spread_m: 0.05}}}}
  casual: {games: {synthriders: {planner: {aim_spread_m: 0.066, dodge_spread_m: 0.04}}}}
  skilled: {games: {synthriders: {planner: {aim_spread_m: 0.052, dodge_spread_m: 0.03}}}}
  expert: {games: {synthriders: {planner: {aim_spread_m: 0.04, dodge_spread_m: 0.02}}}}
  elite: {games: {synthriders: {planner: {aim_spread_m: 0.026, dodge_spread_m: 0.01}}}}
