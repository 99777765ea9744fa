"""Selection by a GRU over chords, which treats a level as a text and its chords as letters."""
