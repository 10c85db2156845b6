-- Findings that someone has looked at and chosen to live with.
CREATE TABLE acceptance (
    -- The server's system identifier, or failing that its address.
    server TEXT NOT NULL,
    finding TEXT NOT NULL,
    reason TEXT NOT NULL,
    os_user TEXT NOT NULL,
    accepted_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ')),
    PRIMARY KEY (server, finding)
) STRICT;
