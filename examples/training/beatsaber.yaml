# The run behind the shipped weights. benchmarks/training_data.py makes its dataset; see docs/model-card.md.
version: 1
trainer: ccm
preset: cpu
out: ../../out/ccm
settings:
  dataset: ../../out/plays
  bfloat16: true # leave this out on a processor without AVX-512 BF16 or AMX
validation:
  maps: [../../games/ghostplay_beatsaber/example]
  level: Standard/Expert
  players: [novice, skilled, elite]
  settings:
    ccm: {candidates: 1}
