# Each game's usual designer.
version: 1

games:
  beatsaber:
    designer: gru
    settings:
      gru: {weights: shipped/beatsaber.safetensors}
  ragnarock:
    designer: gru
    settings:
      gru: {weights: shipped/ragnarock.safetensors}
  beams:
    designer: curves
