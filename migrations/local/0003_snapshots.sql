-- A saved connection's server, each time that access on it was found to have changed.
CREATE TABLE history (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    connection_id TEXT NOT NULL REFERENCES connections ON DELETE CASCADE,
    server_id TEXT,
    taken_at TEXT NOT NULL,
    -- What had changed since the entry before, in words.
    summary TEXT NOT NULL,
    -- A gzipped snapshot file.
    snapshot BLOB NOT NULL
) STRICT;

CREATE INDEX history_by_connection ON history (connection_id, id);

-- A connection with no row here has the default.
CREATE TABLE history_retention (
    connection_id TEXT PRIMARY KEY REFERENCES connections ON DELETE CASCADE,
    days INTEGER NOT NULL
) STRICT;

CREATE TABLE recent_snapshots (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    path TEXT NOT NULL UNIQUE,
    server TEXT NOT NULL,
    taken_at TEXT
) STRICT;
