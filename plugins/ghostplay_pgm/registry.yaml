# What the pgm plugin adds to the registry.
version: 2

games:
  beatsaber: {settings: {pgm: {game: beatsaber}}}
  duel: {settings: {pgm: {game: duel, planned_s: 0.45, played_s: 0.2}}}

# The model has a single skill level. A better player chooses among more samples.
players:
  novice: {settings: {pgm: {candidates: 1}}}
  casual: {settings: {pgm: {candidates: 2}}}
  skilled: {settings: {pgm: {candidates: 4}}}
  expert: {settings: {pgm: {candidates: 8}}}
  elite: {settings: {pgm: {candidates: 16}}}

trainers:
  pgm:
    # The defaults already follow appendices D.2 and E.2 of the paper.
    paper: {steps: 2500000}
    cpu:
      design:
        frames: 25
        stack: {width: 128, layers: 4, heads: 4, expansion: 3}
        token_per_property: false
        action_width: 32
        schedule: cosine
        predicts: velocity
        anchored: true
      mix:
        masks: {quarter: 1, half: 1, block: 4, outside_block: 1, last_steps: 5, properties: 1, keyframes: 32, actor: 3}
        fine: 0.2
        between: 1
        human: 0.3
        cued: 0.55
        all_actions: 0.4
        some_actions: 0.25
      words:
        encoder: sentence-transformers/all-MiniLM-L6-v2
        joint: false
        stack: {width: 96, layers: 2, heads: 4, expansion: 2}
        steps: 2000
        batch: 64
        optimiser: muon
        learning_rate: 2e-3
        weight_decay: 0.1
        warm_up: 0.05
      steps: 8000
      batch: 64
      optimiser: muon
      learning_rate: 3e-3
      weight_decay: 0.02
      warm_up: 0.02
  pgm-synthesis:
    # The defaults already follow appendices D.1 and E.1 of the paper.
    paper: {steps: 300000}
    cpu:
      shape:
        features: 6
        hidden: 32
        outputs: 8
        style: 16
        body_cells: 32
        rigid_cells: 16
        weight_cells: 8
        plane_cells: 320
        body_samples: 14
        rigid_samples: 6
        convolved: false
        width: 16
      steps: 4000
      batch: 5
      patch_px: 64
      learning_rate: 6e-3
      warm_up: 0.02
      report_every: 500
