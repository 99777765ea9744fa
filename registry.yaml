# The built-in registry. Plugins' fragments and your own registry.yaml are laid over it; see docs/players.md.
version: 1

defaults:
  generator: planner
  selector: best-of-n
  tracker: kinematic
  players: [novice, casual, skilled, expert, elite]
  runs: 4
  settings:
    planner:
      strain:
        haste: 0.171
        cold: 0.095
        rhythm: 0.103
        force: 0.024
        swerve: 0.176
        overload: 0.6
        fatigue: 0.073
        turn: 0.09
        run_up: 0.087
        bend: 0.206
        reach: 0.376
        cramp: 0.332
        height: 0.176
        crossing: 0.107
        tangle: 0.345
        backhand: 0.119
        twist: 0.661
        weak_hand: 0.121
        late_sight: 0.6
        periphery: 0.18
        crowding: 0.213
        offbeat: 0.086
      shrink:
        haste: 0.033
        cold: 0.099
        rhythm: 0.022
        force: 0.06
        swerve: 0.006
        fatigue: 0.001
        run_up: 0.108
        stack: 0.49
        reach: 0.059
        cramp: 0.09
        height: 0.05
        crossing: 0.032
        backhand: 0.209
        twist: 0.055
        weak_hand: 0.035
        late_sight: 0.1
        crowding: 0.069
        offbeat: 0.015

games:
  beatsaber:
    simulator: rules
    rating:
      players: [gauge-slow, gauge-medium, gauge-fast]
      runs: 2
      strain_at_1: 0.01
      strain_at_10: 0.55
    settings:
      best-of-n:
        weights: &reward {score: 1, bombs: -10, obstacles: 10} # equation 11 of the Robo-Saber paper
      softmax:
        weights: *reward

players:
  novice:
    about: In the first hours of play
    settings:
      planner:
        turn_deg_s: 1300
        hand_m_s: 6
        head_m_s: 1.0
        reaction_s: 0.34
        look_ahead: 2.5
        stamina_s: 15
        wrist_range_deg: 115
        swing_size: 1.08
        size_spread: 0.25
        aim_spread_m: 0.0449
        angle_spread_deg: 10
        timing_spread_s: 0.0172
  casual:
    about: Plays now and then
    settings:
      planner:
        turn_deg_s: 2100
        hand_m_s: 8
        head_m_s: 1.2
        reaction_s: 0.28
        look_ahead: 3.5
        stamina_s: 20
        wrist_range_deg: 125
        swing_size: 1.57
        size_spread: 0.2
        aim_spread_m: 0.0602
        angle_spread_deg: 9
        timing_spread_s: 0.0172
  skilled:
    about: Plays Expert
    settings:
      planner:
        turn_deg_s: 3200
        hand_m_s: 10
        head_m_s: 1.5
        reaction_s: 0.23
        look_ahead: 5
        stamina_s: 30
        wrist_range_deg: 132
        swing_size: 1.79
        size_spread: 0.15
        aim_spread_m: 0.0445
        angle_spread_deg: 7
        timing_spread_s: 0.0117
  expert:
    about: Plays Expert+
    settings:
      planner:
        turn_deg_s: 4600
        hand_m_s: 12
        head_m_s: 1.8
        reaction_s: 0.19
        look_ahead: 6.5
        stamina_s: 45
        wrist_range_deg: 140
        swing_size: 2.29
        size_spread: 0.12
        aim_spread_m: 0.0363
        angle_spread_deg: 6
        timing_spread_s: 0.00758
  elite:
    about: Among the best in the world
    settings:
      planner:
        turn_deg_s: 5600
        hand_m_s: 15
        head_m_s: 2.0
        reaction_s: 0.15
        look_ahead: 8
        stamina_s: 70
        wrist_range_deg: 150
        swing_size: 2.26
        size_spread: 0.08
        aim_spread_m: 0.0201
        angle_spread_deg: 4
        timing_spread_s: 0.006

  # The rating's panel. Each is at its limit on another part of the scale, so every level strains one of them.
  gauge-slow:
    about: Rates levels; steady, but very slow
    settings:
      planner:
        candidates: 1
        turn_deg_s: 400
        hand_m_s: 3
        reaction_s: 0.45
        look_ahead: 1.8
        swing_size: 1.5
        aim_spread_m: 0.025
        timing_spread_s: 0.008
  gauge-medium:
    about: Rates levels; twice as fast
    like: gauge-slow
    settings:
      planner: {turn_deg_s: 800, hand_m_s: 4, reaction_s: 0.33, look_ahead: 2.6}
  gauge-fast:
    about: Rates levels; four times as fast
    like: gauge-slow
    settings:
      planner: {turn_deg_s: 1600, hand_m_s: 7, reaction_s: 0.26, look_ahead: 4.2}

presets:
  quick:
    about: One run each, for a first look
    runs: 1
  thorough:
    about: Sixteen runs each, for steadier figures
    runs: 16
