-- The tables whose updates or deletes are published without a replica identity that covers what the publication needs.
-- pg_publication_tables would lock each table.
-- WHEN EXISTS (SELECT FROM pg_publication)
WITH RECURSIVE named(publication, relation, columns, filter) AS (
    SELECT p.oid, c.oid, NULL::int2[], NULL::text FROM pg_publication p, pg_class c
    WHERE puballtables AND c.oid >= 16384 AND relkind = 'r' AND relpersistence = 'p'
      AND EXISTS (SELECT FROM pg_publication WHERE puballtables)
    UNION ALL
    {LISTED}
), published AS (
    TABLE named
    UNION ALL
    SELECT publication, inhrelid, NULL, NULL FROM published
    JOIN pg_inherits ON inhparent = relation JOIN pg_partitioned_table ON partrelid = relation
)
SELECT 'unidentified', c.oid, false, bool_or(pubupdate), bool_or(pubdelete)
FROM published JOIN pg_publication p ON p.oid = publication JOIN pg_class c ON c.oid = relation AND relkind = 'r',
LATERAL (SELECT (
    SELECT (indkey::int2[])[0:indnkeyatts - 1] FROM pg_index
    WHERE indrelid = c.oid AND indisvalid AND indimmediate
      AND CASE relreplident WHEN 'd' THEN indisprimary WHEN 'i' THEN indisreplident END
) AS identity) found
WHERE CASE relreplident
    WHEN 'f' THEN columns IS NOT NULL
    ELSE identity IS NULL OR NOT identity <@ columns
         OR NOT ARRAY(SELECT m[1]::int2 FROM regexp_matches(filter, ':varattno ([0-9]+)', 'g') m) <@ identity
END OR {HIDES_GENERATED}
GROUP BY c.oid;
