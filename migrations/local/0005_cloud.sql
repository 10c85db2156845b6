-- The user has asked for Materialize Cloud's API to be read over this connection.
ALTER TABLE connections ADD COLUMN cloud INTEGER NOT NULL DEFAULT 0;
