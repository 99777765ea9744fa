# An opponent who answers: only the player is directed.
version: 1
game: duel
seconds: 3
actions:
  - {at_s: 1, who: player, text: slashes down}
  - {at_s: 2.2, who: player, text: cuts to the left}
