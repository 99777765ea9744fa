"""What a playtest leaves on disk: the report, tables and replays."""
