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
      strain: {haste: 0.25, cold: 0.15, rhythm: 0.05, force: 0.08, swerve: 0.1, overload: 0.6, fatigue: 0.1, turn: 0.05, run_up: 0.1, bend: 0.2, stack: 0.1, reach: 0.15, height: 0.1, crossing: 0.2, tangle: 0.2, backhand: 0.1, twist: 0.45, weak_hand: 0.08, late_sight: 0.4, periphery: 0.15, crowding: 0.1, offbeat: 0.05}
      shrink: {cramp: 0.2, late_sight: 0.06}

games:
  beatsaber:
    simulator: rules
    rating: {players: [casual, skilled, expert], runs: 4, strain_at_1: 0.08, strain_at_10: 0.3}
    settings:
      best-of-n:
        weights: &reward {score: 1, bombs: -10, obstacles: 10} # equation 11 of the Robo-Saber paper
      softmax:
        weights: *reward

players:
  novice:
    about: In the first hours of play
    settings:
      planner: {turn_deg_s: 1300, hand_m_s: 6, head_m_s: 1.0, reaction_s: 0.34, look_ahead: 2.5, stamina_s: 15, wrist_range_deg: 115, swing_size: 0.95, size_spread: 0.25, aim_spread_m: 0.050, angle_spread_deg: 15, timing_spread_s: 0.022}
  casual:
    about: Plays now and then
    settings:
      planner: {turn_deg_s: 1900, hand_m_s: 8, head_m_s: 1.2, reaction_s: 0.28, look_ahead: 3.5, stamina_s: 20, wrist_range_deg: 125, swing_size: 1.1, size_spread: 0.2, aim_spread_m: 0.043, angle_spread_deg: 13, timing_spread_s: 0.018}
  skilled:
    about: Plays Expert
    settings:
      planner: {turn_deg_s: 2600, hand_m_s: 10, head_m_s: 1.5, reaction_s: 0.23, look_ahead: 5, stamina_s: 30, wrist_range_deg: 132, swing_size: 1.25, size_spread: 0.15, aim_spread_m: 0.036, angle_spread_deg: 11, timing_spread_s: 0.015}
  expert:
    about: Plays Expert+
    settings:
      planner: {turn_deg_s: 3400, hand_m_s: 12, head_m_s: 1.8, reaction_s: 0.19, look_ahead: 6.5, stamina_s: 45, wrist_range_deg: 140, swing_size: 1.35, size_spread: 0.12, aim_spread_m: 0.025, angle_spread_deg: 9, timing_spread_s: 0.012}
  elite:
    about: Among the best in the world
    settings:
      planner: {turn_deg_s: 4400, hand_m_s: 15, head_m_s: 2.0, reaction_s: 0.15, look_ahead: 8, stamina_s: 70, wrist_range_deg: 150, swing_size: 1.4, size_spread: 0.08, aim_spread_m: 0.014, angle_spread_deg: 6, timing_spread_s: 0.009}

presets:
  quick:
    about: One run each, for a first look
    runs: 1
    rating: {runs: 1}
  thorough:
    about: Sixteen runs each, for steadier figures
    runs: 16
    rating: {runs: 16}
