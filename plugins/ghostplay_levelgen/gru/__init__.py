"""The `gru` level generator: a language model whose tokens are chords, a chord being all the notes at one time.

The method is the action selection of Mariia Rizhko's thesis "Level generation for rhythm VR games", with the time gaps
as an added input. Start at `designer`, which samples from `network`. `trainer` fits it to a `corpus` of maps.
"""
