-- What bears on a statement beyond grants, views and policies: a tag, an OID, then the rest.
-- A partition's copies of its parent's triggers and keys are left out.
-- WHEN EXISTS (SELECT FROM pg_trigger)
SELECT 'trigger', tgrelid, tgname, tgfoid, tgtype, tgenabled, tgattr::int2[]::text, tgoldtable, tgnewtable,
       CASE WHEN tgqual IS NOT NULL
            THEN array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(tgqual::text, '{TOKENS}', 'g') m), '|') END
FROM pg_trigger WHERE NOT tgisinternal AND tgparentid = 0 AND tgenabled <> 'D' ORDER BY tgname;

-- Without what differs between two servers that have the same view: OIDs, places in the text, and unused columns.
-- WHEN EXISTS (SELECT FROM pg_rewrite WHERE ev_class >= 16384)
SELECT 'query', ev_class,
       hashtext(regexp_replace(ev_action::text, '(?:location|stmt_len) -?[0-9]+| [0-9]{5,}|:colnames [(][^)]*', '', 'g'))
FROM pg_rewrite WHERE ev_type = '1' AND ev_class >= 16384;
SELECT 'rule', ev_class, ev_type = '3', ev_type = '2', ev_type = '4'
FROM pg_rewrite WHERE ev_type <> '1' AND ev_enabled <> 'D' AND ev_class >= 16384;

-- A key that is not enforced has no trigger. On 14 one between partitioned tables has none of its own either.
-- WHEN EXISTS (SELECT FROM pg_constraint WHERE contype = 'f')
SELECT 'key', conrelid, conname, conkey, confrelid, confkey, confupdtype, confdeltype,
       ARRAY(SELECT attnum FROM pg_attribute
             WHERE attrelid = conrelid AND attnum = ANY (conkey) AND (atthasdef OR attidentity <> ''))
FROM pg_constraint c
WHERE contype = 'f' AND conparentid = 0
  AND (c.oid IN (SELECT tgconstraint FROM pg_trigger WHERE tgenabled <> 'D')
       OR conrelid IN (SELECT partrelid FROM pg_partitioned_table))
ORDER BY conname, conrelid;

-- WHEN EXISTS (SELECT FROM pg_proc WHERE oid >= 16384)
SELECT 'aggregate', aggfnoid::oid, ARRAY[aggtransfn::oid, aggfinalfn::oid] FROM pg_aggregate WHERE aggfnoid::oid >= 16384;

-- The functions that a domain's checks call, for the domain itself and for each column of it; then those of indexes.
-- WHEN EXISTS (SELECT FROM pg_index WHERE indexrelid >= 16384) OR EXISTS (SELECT FROM pg_constraint WHERE contypid >= 16384)
WITH RECURSIVE checked(type, routine) AS (
    SELECT contypid, refobjid FROM pg_constraint c
    JOIN pg_depend ON classid = 'pg_constraint'::regclass AND objid = c.oid AND refclassid = 'pg_proc'::regclass
    WHERE contypid >= 16384
    UNION
    SELECT oid, routine FROM checked JOIN pg_type ON type = typbasetype OR type = typelem
)
SELECT 'domain', type, 0, routine FROM checked
UNION ALL
SELECT 'call', attrelid, attnum, routine FROM checked JOIN pg_attribute ON atttypid = type
WHERE attnum > 0 AND EXISTS (SELECT FROM checked)
UNION ALL
SELECT 'call', indrelid, 0, refobjid
FROM (SELECT * FROM pg_depend WHERE refclassid = 'pg_proc'::regclass OFFSET 0) called
JOIN pg_index ON indexrelid = objid AND classid = 'pg_class'::regclass
ORDER BY 2, 3, 4;

-- WHEN EXISTS (SELECT FROM pg_inherits)
SELECT 'other parent', inhrelid, inhparent FROM pg_inherits WHERE inhseqno > 1 ORDER BY inhseqno;

-- WHEN EXISTS (SELECT FROM pg_foreign_data_wrapper)
SELECT 'foreign table', ftrelid, ftserver FROM pg_foreign_table;
SELECT 'handler', s.oid, (SELECT prosrc FROM pg_foreign_data_wrapper w JOIN pg_proc p ON p.oid = fdwhandler WHERE w.oid = srvfdw),
       ARRAY(SELECT umuser FROM pg_user_mappings WHERE srvid = s.oid ORDER BY 1)
FROM pg_foreign_server s;

-- There can be millions of large objects and indexes, so the reader gives up on them past a limit.
-- WHEN EXISTS (SELECT FROM pg_largeobject_metadata)
SELECT 'large objects', lomowner, coalesce(lomacl, acldefault('L', lomowner)), array_agg(oid)
FROM (SELECT * FROM pg_largeobject_metadata ORDER BY oid LIMIT {MOST_LISTED} + 1) listed
GROUP BY lomowner, lomacl;

-- WHEN EXISTS (SELECT FROM pg_index WHERE indexrelid >= 16384)
SELECT 'index', indrelid, (SELECT relname FROM pg_class WHERE oid = indexrelid), indisprimary,
       CASE WHEN indisunique THEN (indkey::int2[])[0:indnkeyatts - 1]::text END
FROM pg_index WHERE indexrelid >= 16384 AND indrelid NOT IN (
    SELECT oid FROM pg_class WHERE relnamespace = 'pg_toast'::regnamespace OR relpersistence = 't')
  AND (SELECT count(*) FROM pg_index WHERE indexrelid >= 16384) <= 2 * {MOST_LISTED}
UNION ALL
SELECT 'many indexes', 0, NULL, NULL, NULL WHERE (SELECT count(*) FROM pg_index WHERE indexrelid >= 16384) > 2 * {MOST_LISTED};

SELECT 'operator', oprcode::oid, oprname FROM pg_operator
WHERE oid >= 16384 OR oprcode IN (SELECT oid FROM pg_proc WHERE proacl IS NOT NULL) ORDER BY 3, 2;

SELECT 'extension', oid, extname, ARRAY(
    SELECT objid FROM pg_depend
    WHERE refclassid = 'pg_extension'::regclass AND refobjid = e.oid AND classid = 'pg_class'::regclass
      AND deptype = 'e' AND objid <> ALL (coalesce(extconfig, '{}')) ORDER BY 1)
FROM pg_extension e ORDER BY extname;

SELECT 'event trigger', evtfoid, coalesce(evttags, '{}') FROM pg_event_trigger
WHERE evtenabled IN ('O', 'A') AND evtevent <> 'login' ORDER BY evtname;
