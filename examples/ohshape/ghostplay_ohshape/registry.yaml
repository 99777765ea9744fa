version: 1

games:
  ohshape: {simulator: rules}

# By judgement: there were no human plays to fit. A pose is copied by eye, so it is less true than a swing.
players:
  novice: {games: {ohshape: {planner: {aim_spread_m: 0.14, dodge_spread_m: 0.05}}}}
  casual: {games: {ohshape: {planner: {aim_spread_m: 0.11, dodge_spread_m: 0.04}}}}
  skilled: {games: {ohshape: {planner: {aim_spread_m: 0.085, dodge_spread_m: 0.03}}}}
  expert: {games: {ohshape: {planner: {aim_spread_m: 0.06, dodge_spread_m: 0.02}}}}
  elite: {games: {ohshape: {planner: {aim_spread_m: 0.035, dodge_spread_m: 0.01}}}}
