"""The rules that a list of ranking criteria can name.

A rule is a function that yields a `Problem` for each thing that is wrong. It takes a whole map or one level. Its
keyword arguments are its settings, and each default's type is the setting's. Lists name a rule by its function's name.
"""

from collections.abc import Callable, Iterator

from ghostplay_beatsaber.criteria.rules import arcs, chains, lighting, metadata, notes, timing, walls
from ghostplay_beatsaber.criteria.rules.problem import Problem

Rule = Callable[..., Iterator[Problem]]

MAP_RULES: tuple[Rule, ...] = (
    metadata.song_file,
    metadata.song_length,
    metadata.song_offset,
    metadata.cover,
    metadata.preview,
    metadata.credits_given,
    metadata.zip_layout,
)
LEVEL_RULES: tuple[Rule, ...] = (
    metadata.modes,
    metadata.required_mods,
    metadata.file_format,
    metadata.label_length,
    metadata.note_colours,
    timing.intro,
    timing.short_outro,
    timing.long_outro,
    timing.mapped_length,
    timing.inside_song,
    timing.precision,
    timing.shared_timing,
    timing.njs_changes,
    notes.patterns,
    notes.on_grid,
    notes.angle_offsets,
    notes.window_snap,
    notes.doubles,
    notes.shrado_angles,
    notes.stream_pauses,
    notes.bomb_spacing,
    walls.wall_size,
    walls.wall_duration,
    walls.wall_shape,
    arcs.arc_ends,
    arcs.arc_notes,
    arcs.arc_overlap,
    arcs.arc_multipliers,
    chains.no_chains,
    chains.chain_form,
    chains.early_chains,
    chains.chain_speed,
    chains.chain_density,
    chains.chain_turn,
    chains.chain_reach,
    chains.chain_recovery,
    lighting.light_count,
    lighting.lit_bombs,
    lighting.event_boxes,
)
RULES = {rule.__name__: rule for rule in (*MAP_RULES, *LEVEL_RULES)}
