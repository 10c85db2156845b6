-- What relations have beyond a name, an ACL and columns: tag, the relation's OID, then the rest.
SELECT 'parent', inhrelid, inhparent FROM pg_inherits WHERE inhseqno = 1;

-- The server's own views are large and nearly all work for everyone. Only the restricted ones are looked into.
SELECT 'view', c.oid,
       (SELECT option_value::bool FROM pg_options_to_table(reloptions) WHERE option_name = 'security_invoker'),
       EXISTS (SELECT FROM pg_options_to_table(reloptions) WHERE option_name = 'check_option'),
       CASE WHEN c.oid >= 16384
            THEN array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(ev_action::text, '{TOKENS}|{LINEAGE}', 'g') m), '|')
            WHEN NOT has_table_privilege('public', c.oid, 'SELECT')
            THEN array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(ev_action::text, '{TOKENS}', 'g') m), '|') END
FROM pg_class c JOIN pg_rewrite ON ev_class = c.oid AND ev_type = '1';

SELECT 'intercepted', tgrelid, tgtype & 4 <> 0, tgtype & 16 <> 0, tgtype & 8 <> 0
FROM pg_trigger WHERE tgtype & 64 <> 0
UNION ALL
SELECT 'intercepted', ev_class, ev_type = '3', ev_type = '2', ev_type = '4'
FROM pg_rewrite WHERE ev_type <> '1' AND is_instead;

SELECT 'policy', polrelid, oid, polname, polcmd, polpermissive, polroles,
       CASE WHEN polqual IS NOT NULL
            THEN array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(polqual::text, '{TOKENS}', 'g') m), '|') END,
       CASE WHEN polwithcheck IS NOT NULL
            THEN array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(polwithcheck::text, '{TOKENS}', 'g') m), '|') END
FROM pg_policy ORDER BY polname;

-- The routines and sequences behind defaults (by column number), and behind constraints and generated columns (0).
-- A domain's default stands in for a column's.
-- On 14 a generated column's dependencies belong to the column itself.
SELECT 'write use', adrelid, CASE attgenerated WHEN '' THEN adnum ELSE 0 END, refclassid = 'pg_proc'::regclass, refobjid
FROM pg_attrdef d
JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = d.oid AND refobjsubid = 0
    AND refclassid IN ('pg_proc'::regclass, 'pg_class'::regclass)
JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
UNION
SELECT 'write use', attrelid, attnum, refclassid = 'pg_proc'::regclass, refobjid
FROM pg_type t
JOIN pg_depend ON classid = 'pg_type'::regclass AND objid = t.oid AND refclassid IN ('pg_proc'::regclass, 'pg_class'::regclass)
    AND strpos(typdefaultbin::text, CASE refclassid WHEN 'pg_proc'::regclass THEN ':funcid ' || refobjid ELSE ':consttype 2205' END) > 0
JOIN pg_attribute ON atttypid = t.oid AND attnum > 0 AND NOT atthasdef
WHERE typdefaultbin IS NOT NULL AND EXISTS (SELECT FROM pg_type WHERE typdefaultbin IS NOT NULL AND oid >= 16384)
UNION
SELECT 'write use', conrelid, 0, true, refobjid
FROM pg_constraint c
JOIN pg_depend ON classid = 'pg_constraint'::regclass AND objid = c.oid AND refclassid = 'pg_proc'::regclass
WHERE contype = 'c'
UNION
SELECT 'write use', objid, 0, true, refobjid
FROM pg_depend WHERE refclassid = 'pg_proc'::regclass AND classid = 'pg_class'::regclass AND objsubid > 0
ORDER BY 2, 3, 5;

SELECT 'view sequence', ev_class, refobjid
FROM pg_rewrite r
JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = r.oid AND refclassid = 'pg_class'::regclass
JOIN pg_class s ON s.oid = refobjid AND s.relkind = 'S'
WHERE ev_type = '1' AND refobjsubid = 0
ORDER BY refobjid;
