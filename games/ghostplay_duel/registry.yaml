version: 2

games:
  duel:
    simulator: rules

# By judgement: there were no human duels to fit. A player misjudges where to block by this much.
players:
  novice: {games: {duel: {planner: {dodge_spread_m: 0.24}}}}
  casual: {games: {duel: {planner: {dodge_spread_m: 0.17}}}}
  skilled: {games: {duel: {planner: {dodge_spread_m: 0.12}}}}
  expert: {games: {duel: {planner: {dodge_spread_m: 0.08}}}}
  elite: {games: {duel: {planner: {dodge_spread_m: 0.05}}}}
