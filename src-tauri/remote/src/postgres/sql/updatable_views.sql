-- Asking about a view over a foreign table would call into its wrapper, so those are left unknown.
-- WHEN EXISTS (SELECT FROM pg_rewrite WHERE ev_class >= 16384)
WITH RECURSIVE far(oid) AS (
    SELECT ftrelid FROM pg_foreign_table
    UNION
    SELECT ev_class FROM far
    JOIN pg_depend ON refclassid = 'pg_class'::regclass AND refobjid = far.oid AND classid = 'pg_rewrite'::regclass
    JOIN pg_rewrite r ON r.oid = objid
)
SELECT 'updatable', oid, events & 8 <> 0, events & 4 <> 0, events & 16 <> 0
FROM (
    SELECT oid, pg_relation_is_updatable(oid, true) AS events
    FROM pg_class
    WHERE oid = ANY (ARRAY(SELECT ev_class FROM pg_rewrite WHERE ev_class >= 16384))
      AND relkind = 'v' AND relpersistence <> 't' AND oid NOT IN (TABLE far)
    OFFSET 0
) views;
