version: 1
intended:
  - {kind: wall with no way past, level: Expert, beat: 4, to_beat: 5, why: Every key of format 1}
  - {kind: handclap, time_s: 30}
