-- What has been seen to run on a server, as JSON: role, statement without its constants, count and time.
CREATE TABLE evidence (
    server TEXT PRIMARY KEY,
    -- Grows with each write, so that two programs cannot both add to the same state.
    revision INTEGER NOT NULL,
    seen TEXT NOT NULL
) STRICT;

CREATE TABLE access_review (
    id INTEGER PRIMARY KEY,
    server TEXT NOT NULL,
    -- Empty for everyone's access, or else a database and a schema.
    scope TEXT NOT NULL,
    started_at TEXT NOT NULL,
    finished_at TEXT,
    finished_by TEXT
) STRICT;

CREATE UNIQUE INDEX one_open_review ON access_review (server, scope) WHERE finished_at IS NULL;

-- Each has the row as it was shown, which outlasts the access that it is about.
CREATE TABLE decision (
    review INTEGER NOT NULL REFERENCES access_review,
    item TEXT NOT NULL,
    state TEXT NOT NULL,
    role TEXT NOT NULL,
    access TEXT NOT NULL,
    gives TEXT NOT NULL,
    evidence TEXT NOT NULL,
    keeps INTEGER NOT NULL,
    note TEXT NOT NULL,
    decided_by TEXT NOT NULL,
    decided_at TEXT NOT NULL,
    PRIMARY KEY (review, item)
) STRICT;
