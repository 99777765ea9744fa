CREATE TABLE about (
    game TEXT NOT NULL,
    held_out_share REAL NOT NULL,
    streams TEXT  -- JSON: the number of features by stream, in the shards' order
);
CREATE TABLE plays (
    digest TEXT NOT NULL,  -- of the replay's content, or of how the play was made
    mirrored INTEGER NOT NULL,
    player TEXT NOT NULL,  -- a pseudonym, if the play is from a replay
    map TEXT NOT NULL,
    level TEXT NOT NULL,
    synthetic INTEGER NOT NULL,
    accuracy REAL NOT NULL,
    start_s REAL NOT NULL,
    split TEXT NOT NULL DEFAULT 'unused',
    shard TEXT NOT NULL,
    first_look INTEGER NOT NULL,  -- where it starts in its shard; a look is one stored observation
    looks INTEGER NOT NULL,
    UNIQUE (digest, mirrored)
);
CREATE INDEX plays_by_shard ON plays (shard);
CREATE TABLE rejections (
    file TEXT NOT NULL,  -- a reference, whose path is in the cache folder of whoever added it
    reason TEXT NOT NULL,
    detail TEXT NOT NULL
);
CREATE TABLE sources (key TEXT PRIMARY KEY) WITHOUT ROWID;  -- the inputs that have been processed
CREATE TABLE held_out (name TEXT PRIMARY KEY) WITHOUT ROWID;  -- 'player:...' and 'map:...', by the user's choice
