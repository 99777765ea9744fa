# What the ccm plugin adds to the registry.
version: 2

games:
  beatsaber:
    settings:
      ccm: {head_inertia: 1, head_sway: 1}

presets:
  robo-saber:
    about: The Robo-Saber paper's player; ccm and torchsaber, best of 32
    generator: ccm
    simulator: torchsaber
    selector: best-of-n
    settings:
      ccm:
        {candidates: 32, aim_spread_m: 0, swing_size: 1, lapses: 0, head_inertia: 0, head_sway: 0, outcomes: false,
         sees_body: false}

# Each scores about as much as the planner's player of that name on easy levels. None is limited in reading notes.
players:
  novice: {settings: {ccm: {style: novice, skill: 0.05, aim_spread_m: 0.1, swing_size: 0.8, lapses: 7}}}
  casual: {settings: {ccm: {style: casual, skill: 0.22, aim_spread_m: 0.1, swing_size: 0.85, lapses: 2.75}}}
  skilled: {settings: {ccm: {style: skilled, skill: 0.45, aim_spread_m: 0.09, swing_size: 0.94, lapses: 1.95}}}
  expert: {settings: {ccm: {style: expert, skill: 0.7, aim_spread_m: 0.07, swing_size: 0.96, lapses: 0.9}}}
  elite: {settings: {ccm: {style: elite}}}

trainers:
  ccm:
    # Table 1 of the paper. It gives neither widths, nor the code's size, nor the number of steps.
    paper:
      design: &paper
        keyframes: 16
        stride: 4
        played: 16
        history: 2
        objects: 20
        look_ahead_s: 2.0
        autoencoder: {width: 256, layers: 4, heads: 4}
        style: {width: 256, layers: 4, heads: 4}
        game: {width: 256, layers: 4, heads: 4}
      batch: 128
      optimiser: adamw
      learning_rate: 5e-5
      match_weight: 1e-4
    cpu:
      design: &cpu
        shows_outcomes: true
        keyframes: 16
        stride: 2
        played: 9
        history: 2
        objects: 8
        look_ahead_s: 1.1
        keyframes_per_token: 9
        pool_exemplars: true
        channels: 64
        categories: 8
        autoencoder: {width: 96, layers: 1, heads: 2}
        style: {width: 64, layers: 2, heads: 2}
        game: {width: 128, layers: 4, heads: 4}
      steps: 8000
      batch: 256
      moments_per_player: 16
      human_share: 0.1
      optimiser: muon
      learning_rate: 3e-3
      weight_decay: 0.02
      warm_up_steps: 50
      cool_down: 0.7
      match_weight: 0.01
      play_weight: 1
      place_weight: 4
      roll_weight: 0.1
      history_noise: 0.1
      own_history_share: 0.25
      own_history_chunks: 3
      head_weight: 6
      outcome_weight: 3
      busy_bias: 1.5
      report_every: 500
  ccm-oracle:
    paper: {design: *paper, steps: 100000}
    cpu:
      design: *cpu
      steps: 1500
      batch: 48
      optimiser: muon
      learning_rate: 3e-3
      warm_up_steps: 50
      cool_down: 0.7
      report_every: 250
