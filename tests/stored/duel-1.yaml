format: duel
version: 1
title: Kept
author: Somebody
opponents:
  - name: Only
    attacks_per_s: 1.5
    counter_chance: 0.5
    reaction_s: 0.2
    quick_defence_chance: 0.25
    defence: learned
    attacks: [down, left]
    wind_up_s: 0.4
    counter_wind_up_s: 0.3
    swing_s: 0.35
    seconds: 6
    hits_to_win: 3
