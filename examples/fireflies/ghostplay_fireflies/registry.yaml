version: 2

games:
  fireflies: {simulator: rules}

# The standard deviation of each player's aim in this game. Their other limits are the defaults.
players:
  novice: {games: {fireflies: {planner: {aim_spread_m: 0.05}}}}
  casual: {games: {fireflies: {planner: {aim_spread_m: 0.035}}}}
  skilled: {games: {fireflies: {planner: {aim_spread_m: 0.024}}}}
  expert: {games: {fireflies: {planner: {aim_spread_m: 0.015}}}}
  elite: {games: {fireflies: {planner: {aim_spread_m: 0.007}}}}
