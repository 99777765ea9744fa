# Each game's usual designer. `phrases` takes the settings of `gru`, and adds its own.
version: 2

games:
  beatsaber:
    designer: phrases
    settings:
      gru: {weights: shipped/beatsaber.safetensors}
  ragnarock:
    designer: phrases
    settings:
      gru: {weights: shipped/ragnarock.safetensors}
  synthriders:
    designer: phrases
    settings:
      gru: {weights: shipped/synthriders.safetensors}
  beams:
    designer: curves
