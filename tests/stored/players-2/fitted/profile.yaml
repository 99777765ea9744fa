version: 2
players:
  fitted:
    about: Cloned from 1 replay
    like: casual
    height_m: 1.75
    left_handed: false
    settings:
      planner:
        aim_spread_m: 0.0531
        swing_size: 1.59
        slips: 0.0
        lapses: 2.04
        confusion: 0.0163
        parity_habit: 0.0652
        reading_per_s: 7.2
        arm: 0.248
        sway: 0.0999
        body_sway: 0.9
        gaze_down_deg: 6.88
        style_spread: 0.0
