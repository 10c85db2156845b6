-- The objects of one database: kind, OID, schema, name, owner, ACL, then whatever else the kind has.
-- A NULL ACL means the built-in default, not that nobody has access.
SELECT 'role', oid, rolname FROM pg_roles;

SELECT 'schema', oid, 0, nspname, nspowner, coalesce(nspacl, acldefault('n', nspowner))
FROM pg_namespace WHERE nspname !~ '^pg_(temp_|toast)';

-- Printing an ACL is the costly part, so relations that are alike share a row. Their groups should fit in memory.
SET LOCAL work_mem = '32MB';
SELECT 'relations', relnamespace, relowner,
       coalesce(relacl, acldefault(CASE relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relowner)),
       relkind, relrowsecurity, relforcerowsecurity, leader, array_agg(oid), array_agg(relname::text)
FROM (
    SELECT *, CASE relkind WHEN 'S' THEN (
        SELECT min(refobjid) FROM pg_depend
        WHERE classid = 'pg_class'::regclass AND objid = pg_class.oid AND refclassid = classid AND deptype IN ('a', 'i')
    ) END AS leader
    FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f', 'S') AND relpersistence <> 't'
) relation
GROUP BY relnamespace, relowner, relacl, relkind, relrowsecurity, relforcerowsecurity, leader;

-- An array follows its element type, and from 17 a multirange follows its range. A table's row type is listed only
-- once something has been granted or revoked on it.
SELECT 'type', t.oid, t.typnamespace, t.typname, t.typowner,
       coalesce(CASE WHEN r.oid IS NULL THEN t.typacl ELSE r.typacl END, acldefault('T', t.typowner)),
       t.typtype, CASE WHEN t.typnamespace = 'pg_catalog'::regnamespace THEN t.oid::regtype END, t.typrelid, r.oid,
       t.typdefaultbin IS NOT NULL AND t.oid >= 16384
FROM pg_type t
LEFT JOIN (pg_range JOIN pg_type r ON r.oid = rngtypid)
    ON rngmultitypid = t.oid AND current_setting('server_version_num')::int >= 170000
WHERE NOT (t.typelem <> 0 AND t.typsubscript = 'array_subscript_handler'::regproc)
  AND (t.typrelid = 0 OR t.typacl IS NOT NULL OR t.typrelid IN (SELECT oid FROM pg_class WHERE relkind = 'c'));

SELECT 'language', oid, 0, lanname, lanowner, coalesce(lanacl, acldefault('l', lanowner)), lanpltrusted
FROM pg_language;

-- WHEN EXISTS (SELECT FROM pg_foreign_data_wrapper)
SELECT 'wrapper', oid, 0, fdwname, fdwowner, coalesce(fdwacl, acldefault('F', fdwowner)) FROM pg_foreign_data_wrapper;
SELECT 'server', oid, 0, srvname, srvowner, coalesce(srvacl, acldefault('S', srvowner)), srvfdw
FROM pg_foreign_server;

SELECT 'default', defaclrole, defaclnamespace, defaclobjtype, defaclacl FROM pg_default_acl;
