# A path between two poses: from a low guard on the left to a high one on the right.
version: 1
game: beatsaber
seconds: 1.5
keyframes:
  - {at_s: 0, part: right, position: [-0.2, 0.9, 0.3]}
  - {at_s: 0, part: left, position: [-0.45, 0.9, 0.2]}
  - {at_s: 1.5, part: right, position: [0.5, 1.7, 0.3]}
  - {at_s: 1.5, part: left, position: [0.1, 1.6, 0.4]}
