# A passage of the example map, played again with one swing changed.
version: 1
game: beatsaber
level: Hard
from_s: 6
seconds: 2
actions:
  - {at_s: 7, text: swings a backhand with the right hand}
