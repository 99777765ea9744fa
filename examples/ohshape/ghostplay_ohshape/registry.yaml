version: 2

games:
  ohshape: {simulator: rules, generator: reach-planner}

# Estimates: there were no human plays to fit. A pose is copied by eye, so it is less accurate than a swing.
players:
  novice: {games: {ohshape: {planner: {aim_spread_m: 0.16, dodge_spread_m: 0.05}}}}
  casual: {games: {ohshape: {planner: {aim_spread_m: 0.125, dodge_spread_m: 0.04}}}}
  skilled: {games: {ohshape: {planner: {aim_spread_m: 0.098, dodge_spread_m: 0.03}}}}
  expert: {games: {ohshape: {planner: {aim_spread_m: 0.072, dodge_spread_m: 0.02}}}}
  elite: {games: {ohshape: {planner: {aim_spread_m: 0.032, dodge_spread_m: 0.01}}}}
