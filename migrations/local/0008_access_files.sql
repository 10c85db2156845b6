-- The access file that the window holds a server to.
CREATE TABLE access_file (
    server TEXT PRIMARY KEY,
    path TEXT NOT NULL
) STRICT;
