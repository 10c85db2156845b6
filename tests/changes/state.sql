-- All that decides access in this database and on the server, as lines of text, in the server's own words.
WITH acls (object, owner, acl, kind) AS (
    SELECT 'relation ' || oid::regclass, relowner, relacl, CASE relkind WHEN 'S' THEN 's' ELSE 'r' END FROM pg_class
        WHERE oid >= 16384 OR relacl IS NOT NULL
    UNION ALL SELECT format('column %s %s', attrelid::regclass, attname), NULL, attacl, NULL FROM pg_attribute
        WHERE attacl IS NOT NULL AND NOT attisdropped
    UNION ALL SELECT 'schema ' || nspname, nspowner, nspacl, 'n' FROM pg_namespace WHERE nspname !~ '^pg_t'
    UNION ALL SELECT 'routine ' || oid::regprocedure, proowner, proacl, 'f' FROM pg_proc WHERE oid >= 16384 OR proacl IS NOT NULL
    UNION ALL SELECT 'type ' || oid::regtype, typowner, typacl, 'T' FROM pg_type WHERE oid >= 16384
    UNION ALL SELECT 'language ' || lanname, lanowner, lanacl, 'l' FROM pg_language
    UNION ALL SELECT 'wrapper ' || fdwname, fdwowner, fdwacl, 'F' FROM pg_foreign_data_wrapper
    UNION ALL SELECT 'server ' || srvname, srvowner, srvacl, 'S' FROM pg_foreign_server
    UNION ALL SELECT 'database ' || datname, datdba, datacl, 'd' FROM pg_database
    UNION ALL SELECT 'tablespace ' || spcname, spcowner, spcacl, 't' FROM pg_tablespace
    UNION ALL SELECT format('default %s %s', defaclnamespace::regnamespace, defaclobjtype), defaclrole, defaclacl, NULL FROM pg_default_acl
    {PARAMETERS}
)
SELECT format('%s of %s: %s', object, owner::regrole, ARRAY(SELECT item::text FROM unnest(coalesce(acl, acldefault(kind::"char", owner))) item ORDER BY 1))
FROM acls WHERE owner IS NOT NULL OR cardinality(acl) > 0
UNION ALL
SELECT format('role %s %s', to_jsonb(r) - 'oid' - 'rolconfig', shobj_description(oid, 'pg_authid')) FROM pg_roles r
UNION ALL
SELECT format('setting %s %s %s', setrole::regrole, setdatabase, unnest(setconfig)) FROM pg_db_role_setting
UNION ALL
SELECT format('%s in %s by %s %s', member::regrole, roleid::regrole, (SELECT rolname FROM pg_roles WHERE oid = grantor),
              to_jsonb(m) - '{oid, roleid, member, grantor}'::text[])
FROM pg_auth_members m
UNION ALL
SELECT format('security %s %s %s', oid::regclass, relrowsecurity, relforcerowsecurity) FROM pg_class
WHERE relrowsecurity OR relforcerowsecurity
UNION ALL
SELECT format('policy %s', to_jsonb(p)) FROM pg_policies p
