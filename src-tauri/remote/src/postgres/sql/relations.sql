-- What relations have beyond a name, an ACL and columns: tag, the relation's OID, then the rest.
-- WHEN EXISTS (SELECT FROM pg_inherits)
SELECT 'parent', inhrelid, inhparent FROM pg_inherits WHERE inhseqno = 1;

SELECT 'view', c.oid,
       (SELECT option_value::bool FROM pg_options_to_table(reloptions) WHERE option_name = 'security_invoker'),
       EXISTS (SELECT FROM pg_options_to_table(reloptions) WHERE option_name = 'check_option'),
       CASE WHEN c.oid >= 16384
            THEN array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(ev_action::text, '{TOKENS}|{LINEAGE}', 'g') m), '|') END
FROM pg_class c JOIN pg_rewrite ON ev_class = c.oid AND ev_type = '1';

-- WHEN EXISTS (SELECT FROM pg_trigger)
SELECT 'intercepted', tgrelid, tgtype & 4 <> 0, tgtype & 16 <> 0, tgtype & 8 <> 0
FROM pg_trigger WHERE tgtype & 64 <> 0;

SELECT 'intercepted', ev_class, ev_type = '3', ev_type = '2', ev_type = '4'
FROM pg_rewrite WHERE ev_type <> '1' AND is_instead;

-- WHEN EXISTS (SELECT FROM pg_policy)
SELECT 'policy', polrelid, oid, polname, polcmd, polpermissive, polroles,
       CASE WHEN polqual IS NOT NULL
            THEN array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(polqual::text, '{TOKENS}', 'g') m), '|') END,
       CASE WHEN polwithcheck IS NOT NULL
            THEN array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(polwithcheck::text, '{TOKENS}', 'g') m), '|') END
FROM pg_policy ORDER BY polname;

-- The routines and sequences behind defaults (by column number), and behind constraints and generated columns (0).
-- On 14 a generated column's dependencies belong to the column itself.
-- WHEN EXISTS (SELECT FROM pg_attrdef) OR EXISTS (SELECT FROM pg_constraint WHERE contype = 'c' AND conrelid <> 0)
SELECT 'write use', adrelid, CASE attgenerated WHEN '' THEN adnum ELSE 0 END, refclassid = 'pg_proc'::regclass, refobjid
FROM pg_attrdef d
JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = d.oid AND refobjsubid = 0
    AND refclassid IN ('pg_proc'::regclass, 'pg_class'::regclass)
JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
UNION
SELECT 'write use', conrelid, 0, true, refobjid
FROM pg_constraint c
JOIN pg_depend ON classid = 'pg_constraint'::regclass AND objid = c.oid AND refclassid = 'pg_proc'::regclass
WHERE contype = 'c'
UNION
SELECT 'write use', objid, 0, true, refobjid
FROM pg_depend WHERE refclassid = 'pg_proc'::regclass AND classid = 'pg_class'::regclass AND objsubid > 0
ORDER BY 2, 3, 5;

-- WHEN EXISTS (SELECT FROM pg_rewrite WHERE ev_class >= 16384)
SELECT 'view sequence', ev_class, refobjid
FROM pg_rewrite r
JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = r.oid AND refclassid = 'pg_class'::regclass
JOIN pg_class s ON s.oid = refobjid AND s.relkind = 'S'
WHERE ev_type = '1' AND refobjsubid = 0
ORDER BY refobjid;
