-- A server that was at this one's address under another system identifier, as before pg_upgrade or a restore.
CREATE TABLE predecessor (
    server TEXT NOT NULL,
    earlier TEXT NOT NULL,
    -- The user has said that it is the same server, and so its audit trail is this one's too.
    is_same INTEGER NOT NULL,
    PRIMARY KEY (server, earlier)
) STRICT;
