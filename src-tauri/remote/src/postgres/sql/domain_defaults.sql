-- As the write uses of relations.sql, where a domain's default stands in for a column's.
SELECT DISTINCT 'write use', attrelid, attnum, refclassid = 'pg_proc'::regclass, refobjid
FROM pg_type t
JOIN pg_depend ON classid = 'pg_type'::regclass AND objid = t.oid AND refclassid IN ('pg_proc'::regclass, 'pg_class'::regclass)
    AND strpos(typdefaultbin::text, CASE refclassid WHEN 'pg_proc'::regclass THEN ':funcid ' || refobjid ELSE ':consttype 2205' END) > 0
JOIN pg_attribute ON atttypid = t.oid AND attnum > 0 AND NOT atthasdef
WHERE typdefaultbin IS NOT NULL
ORDER BY 2, 3, 5;
