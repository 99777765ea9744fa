version: 2

games:
  duel:
    simulator: rules

# Estimates: there were no human duels to fit. This is the standard deviation of where a player blocks.
players:
  novice: {games: {duel: {planner: {dodge_spread_m: 0.24}}}}
  casual: {games: {duel: {planner: {dodge_spread_m: 0.17}}}}
  skilled: {games: {duel: {planner: {dodge_spread_m: 0.12}}}}
  expert: {games: {duel: {planner: {dodge_spread_m: 0.08}}}}
  elite: {games: {duel: {planner: {dodge_spread_m: 0.05}}}}
