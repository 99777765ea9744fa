# ScoreSaber's ranking criteria, as far as a map's files show them. This is not an official list.
# Sources: the Mapping Criteria and the Technical Limitations Criteria at wiki.scoresaber.com, in undated copies, and
# MapCheck's ScoreSaber preset. Raise the edition's number with any change here or in common.yaml.
version: 1
name: ScoreSaber
edition: "1 (after an undated copy of ScoreSaber's Mapping Criteria, and MapCheck's preset at commit b9a996a)"
extends: common
criteria:
  mode:
    text: The mode is {allowed}.
    rule: modes
    settings: {allowed: [Standard]}
    advice: Choose the levels that are going for rank with --level.
  constant NJS:
    text: The NJS does not change within a level.
    rule: njs_changes
    settings: {max_per_s: 0}
    advice: Remove the NJS events.
  long outro:
    text: The song ends within {max_s} s of the last object or light.
    rule: long_outro
    settings: {max_s: 15}
    advice: Map or light the ending, or trim the song.
  angle offsets:
    text: Arrows have no angle offset, and dots only multiples of {dot_step_deg} degrees.
    rule: angle_offsets
    settings: {dot_step_deg: 45}
    advice: Set the angle offset to 0.
  bomb spacing:
    text: Bombs in one cell are at least {min_s} s apart.
    rule: bomb_spacing
    settings: {min_s: 0.02}
    advice: Remove some of the bombs.
  wall shape:
    text: Each wall is a full or a crouch wall within the four lanes.
    rule: wall_shape
    advice: Draw it as a full or a crouch wall, within the lanes.
  arc notes:
    text: An arc is attached to a note and follows its arrow, and its hand has no other note meanwhile.
    rule: arc_notes
    advice: Draw the arc from one note to the same hand's next.
  arc overlap:
    text: A hand has no more arcs at once than {max_per_hand}.
    rule: arc_overlap
    settings: {max_per_hand: 1}
    advice: Remove or shorten one of the arcs.
  arc multipliers:
    text: An arc's multipliers are from {low} to {high}.
    rule: arc_multipliers
    settings: {low: 0.1, high: 1.5}
    advice: Set the multiplier from {low} to {high}.
  spread:
    text: The difficulties are evenly spaced.
    rule: patterns
    settings: {kinds: [progression]}
    severity: review

  # ScoreSaber calls these its current limits, and our copy has no date, so a person checks whether they still hold.
  chains allowed:
    text: The level has no chains, unless ScoreSaber's technical limits now allow them.
    rule: no_chains
    severity: review
  format allowed:
    text: The level is not in format v4, unless ScoreSaber's technical limits now allow it.
    rule: file_format
    settings: {max_version: 3}
    severity: review
  length allowed:
    text: The song lasts at most {max_s} s, unless ScoreSaber's technical limits now allow more.
    rule: song_length
    settings: {min_s: 0, max_s: 600}
    severity: review
  speed and stars allowed:
    text: The bursts and the star rating are within ScoreSaber's technical limits.
