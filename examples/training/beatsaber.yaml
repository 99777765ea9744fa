# The first run behind the shipped weights; beatsaber-people.yaml goes on from it.
# benchmarks/training_data.py makes its dataset; see docs/researchers/model-card.md.
version: 1
trainer: ccm
preset: cpu
out: ../../out/ccm
settings:
  dataset: ../../out/plays
  bfloat16: true # turn it off on a processor that lacks it
validation:
  maps: [../../games/ghostplay_beatsaber/example]
  level: Standard/Expert
  players: [novice, skilled, elite]
  settings:
    ccm: {candidates: 1}
