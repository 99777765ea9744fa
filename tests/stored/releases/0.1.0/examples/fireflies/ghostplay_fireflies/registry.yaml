version: 1

games:
  fireflies: {simulator: rules}

# How true each player's aim is in this game. Their other limits are the usual ones.
players:
  novice: {games: {fireflies: {planner: {aim_spread_m: 0.05}}}}
  casual: {games: {fireflies: {planner: {aim_spread_m: 0.035}}}}
  skilled: {games: {fireflies: {planner: {aim_spread_m: 0.024}}}}
  expert: {games: {fireflies: {planner: {aim_spread_m: 0.015}}}}
  elite: {games: {fireflies: {planner: {aim_spread_m: 0.007}}}}
