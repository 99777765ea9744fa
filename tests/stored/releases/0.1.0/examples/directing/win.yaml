# What should the novice have done? The rules judge each sample, and the real opponent answers it.
version: 1
game: duel
level: Aggressive
player: novice
from_s: 3
seconds: 2.2
actions:
  - {at_s: 4, who: player, text: wins the exchange}
