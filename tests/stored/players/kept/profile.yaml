version: 1
players:
  kept:
    about: Cloned from 1 replay
    like: casual
    height_m: 1.75
    left_handed: false
    plays: plays
    settings:
      planner:
        swing_size: 1.59
        aim_spread_m: 0.0531
        slips: 0.0
        arm: 0.248
        sway: 0.0999
        gaze_down_deg: 6.88
        timing_spread_s: 0.0154
