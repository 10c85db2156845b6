-- The owners and grants of some objects, and the policies of some tables. Objects are found by OID, so a statement
-- that landed on a replacement of the same name does not count.
SELECT 'schema', oid, nspname, nspowner, coalesce(nspacl, acldefault('n', nspowner))
FROM pg_namespace WHERE oid = ANY ({OBJECTS})
UNION ALL
SELECT CASE relkind WHEN 'S' THEN 'sequence' ELSE 'table' END, oid, relname, relowner,
       coalesce(relacl, acldefault(CASE relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relowner))
FROM pg_class WHERE oid = ANY ({OBJECTS})
UNION ALL
SELECT 'function', oid, proname, proowner, coalesce(proacl, acldefault('f', proowner))
FROM pg_proc WHERE oid = ANY ({OBJECTS})
UNION ALL
SELECT 'type', t.oid, t.typname, t.typowner,
       coalesce(CASE WHEN r.oid IS NULL THEN t.typacl ELSE r.typacl END, acldefault('T', t.typowner))
FROM pg_type t
LEFT JOIN (pg_range JOIN pg_type r ON r.oid = rngtypid)
    ON rngmultitypid = t.oid AND current_setting('server_version_num')::int >= 170000
WHERE t.oid = ANY ({OBJECTS})
UNION ALL
SELECT 'language', oid, lanname, lanowner, coalesce(lanacl, acldefault('l', lanowner)) FROM pg_language
UNION ALL
SELECT 'foreign-data-wrapper', oid, fdwname, fdwowner, coalesce(fdwacl, acldefault('F', fdwowner))
FROM pg_foreign_data_wrapper
UNION ALL
SELECT 'foreign-server', oid, srvname, srvowner, coalesce(srvacl, acldefault('S', srvowner)) FROM pg_foreign_server;

SELECT 'column', attrelid, attname, attacl
FROM pg_attribute WHERE attrelid = ANY ({OBJECTS}) AND attacl IS NOT NULL AND attnum > 0 AND NOT attisdropped;

SELECT 'default', defaclnamespace, defaclrole, defaclobjtype, defaclacl FROM pg_default_acl;

SELECT 'security', oid, relrowsecurity, relforcerowsecurity FROM pg_class WHERE oid = ANY ({SECURED});

SELECT 'policy', polrelid, polname, polcmd, polpermissive, polroles,
       pg_get_expr(polqual, polrelid, true), pg_get_expr(polwithcheck, polrelid, true)
FROM pg_policy WHERE polrelid = ANY ({SECURED});
