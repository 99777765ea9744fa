# Play by prompt, on an empty stage.
version: 1
game: beatsaber
seconds: 3
actions:
  - {at_s: 0.8, who: player, text: slashes down with the right hand}
  - {at_s: 1.7, who: player, text: cuts up and to the left with the left saber}
keyframes:
  - {at_s: 2.5, who: player, part: right, position: [0.3, 1.4, 0.4]}
