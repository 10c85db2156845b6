CREATE TABLE connections (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    colour TEXT,
    production INTEGER NOT NULL,
    read_only INTEGER NOT NULL,
    -- A libpq key=value string, never with a password.
    parameters TEXT NOT NULL,
    password_mode TEXT NOT NULL,
    password_command TEXT NOT NULL,
    -- The keychain has an entry under this id.
    in_keychain INTEGER NOT NULL
) STRICT;
