-- A row is written before the first statement is sent. One with no outcome was interrupted, or is still running.
CREATE TABLE audit (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    started_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ')),
    server_id TEXT,
    address TEXT NOT NULL,
    connection_name TEXT,
    role TEXT NOT NULL,
    os_user TEXT NOT NULL,
    reason TEXT,
    summary TEXT NOT NULL,
    sql TEXT NOT NULL,
    impact TEXT NOT NULL,
    outcome TEXT,
    detail TEXT,
    finished_at TEXT
) STRICT;

CREATE INDEX audit_by_server ON audit (server_id, id);
