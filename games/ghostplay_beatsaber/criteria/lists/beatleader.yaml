# BeatLeader's ranking criteria, as far as a map's files show them. This is not an official list.
# Sources: the first section of the criteria at beatleader.wiki, in an undated copy; the checks and the defaults of
# ChroMapper-AutoModder; and MapCheck's BeatLeader preset. Raise the edition's number with any change here or in
# common.yaml.
version: 1
name: BeatLeader
edition: "1 (after AutoModder's defaults at commit a2715eb, and MapCheck's preset at commit d4b9712)"
extends: common
criteria:
  mapped length:
    text: The notes span at least {min_s} s.
    rule: mapped_length
    settings: {min_s: 45}
    advice: Map more of the song.
  wall duration:
    settings: {min_s: 0.0138, trail_s: 0.25}
  wall dodges:
    text: Walls do not move the head from side to side too often.
    rule: patterns
    settings: {kinds: [rapid wall dodge]}
    advice: Space the walls further apart.
  # AutoModder allows a chain 4.2 times the level's slider precision, which by default is 1/16 beat. Here that is allowed
  # for each cell, so only a clearly slow chain fails.
  chain speed:
    settings: {max_beats_per_cell: 0.2625}
  chain reach:
    settings: {max_lanes: 1, max_rows: 0.34}
  chain recovery:
    text: After a chain, its hand has at least as long again before its next note.
    rule: chain_recovery
    settings: {min_ratio: 1}
    advice: Shorten the chain, or move the next note later.
  lighting:
    text: The level's light events average at least {min_per_beat} a beat.
    settings: {min_per_beat: 1}
  distinct levels:
    text: Each difficulty differs clearly from the others.
