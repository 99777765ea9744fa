version: 1

games:
  synthriders:
    simulator: rules

# By judgement: there were no human plays to fit. Their other limits are those that were fitted in Beat Saber.
players:
  novice: {games: {synthriders: {planner: {aim_spread_m: 0.085, dodge_spread_m: 0.05}}}}
  casual: {games: {synthriders: {planner: {aim_spread_m: 0.066, dodge_spread_m: 0.04}}}}
  skilled: {games: {synthriders: {planner: {aim_spread_m: 0.052, dodge_spread_m: 0.03}}}}
  expert: {games: {synthriders: {planner: {aim_spread_m: 0.04, dodge_spread_m: 0.02}}}}
  elite: {games: {synthriders: {planner: {aim_spread_m: 0.026, dodge_spread_m: 0.01}}}}
