# The three conditions of the paper "Touché". The paper gives no attack rate for its control, and calls the chances of
# the third "very good"; those numbers are ours.
format: duel
version: 1
title: Touché
opponents:
  - name: Control
    defence: clips
    attacks_per_s: 0.5
  - name: Aggressive
    attacks_per_s: 1
  - name: Defensive
    attacks_per_s: 0.3
    counter_chance: 0.9
    reaction_s: 0.1
    quick_defence_chance: 0.9
