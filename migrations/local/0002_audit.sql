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
    -- JSON: the roles concerned, renames, heirs, and what no undo restores.
    notes TEXT NOT NULL,
    undoes INTEGER REFERENCES audit,
    resumes INTEGER REFERENCES audit,
    outcome TEXT,
    detail TEXT,
    finished_at TEXT
) STRICT;

CREATE INDEX audit_by_server ON audit (server_id, id);

-- One transaction of an entry.
CREATE TABLE audit_step (
    entry INTEGER NOT NULL REFERENCES audit,
    position INTEGER NOT NULL,
    database TEXT NOT NULL,
    statements INTEGER NOT NULL,
    -- How many facts it changes, and as JSON each of them from and to.
    facts INTEGER NOT NULL,
    status TEXT NOT NULL DEFAULT 'waiting',
    -- Written before COMMIT is sent, so that the server can be asked what came of it.
    transaction_id TEXT,
    changes TEXT NOT NULL,
    PRIMARY KEY (entry, position)
) STRICT;
