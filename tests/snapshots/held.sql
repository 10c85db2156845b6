-- What the server says is held in this database: role, family, object, privilege. Row types are left to a test of
-- their own. As in an access listing, a column appears only where the privilege is not held on its table.
WITH who AS (SELECT oid, rolname::text FROM pg_roles WHERE rolname !~ '^pg_'),
ns AS (SELECT oid, nspname FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'),
rel AS (SELECT c.oid, relkind FROM pg_class c JOIN ns ON ns.oid = relnamespace)
SELECT rolname, 'database', quote_ident(current_database()), p FROM who, unnest('{CONNECT,CREATE,TEMPORARY}'::text[]) p
WHERE has_database_privilege(who.oid, current_database(), p)
UNION ALL
SELECT rolname, 'schema', quote_ident(nspname), p FROM who, ns, unnest('{USAGE,CREATE}'::text[]) p
WHERE has_schema_privilege(who.oid, ns.oid, p)
UNION ALL
SELECT rolname, 'table', rel.oid::regclass::text, privilege_type FROM who, rel, aclexplode(acldefault('r', 10))
WHERE CASE WHEN relkind IN ('r', 'p', 'v', 'm', 'f') THEN has_table_privilege(who.oid, rel.oid, privilege_type) END
UNION ALL
SELECT rolname, 'column', rel.oid::regclass || '.' || quote_ident(attname), p
FROM who, rel JOIN pg_attribute ON attrelid = rel.oid, unnest('{SELECT,INSERT,UPDATE,REFERENCES}'::text[]) p
WHERE CASE WHEN relkind IN ('r', 'p', 'v', 'm', 'f') AND attnum > 0 AND NOT attisdropped
           THEN has_column_privilege(who.oid, rel.oid, attnum, p) AND NOT has_table_privilege(who.oid, rel.oid, p) END
UNION ALL
SELECT rolname, 'sequence', rel.oid::regclass::text, p FROM who, rel, unnest('{USAGE,SELECT,UPDATE}'::text[]) p
WHERE CASE WHEN relkind = 'S' THEN has_sequence_privilege(who.oid, rel.oid, p) END
UNION ALL
SELECT rolname, 'function', f.oid::regprocedure::text, 'EXECUTE' FROM who, pg_proc f JOIN ns ON ns.oid = pronamespace
WHERE has_function_privilege(who.oid, f.oid, 'EXECUTE')
UNION ALL
SELECT rolname, 'foreign-server', quote_ident(srvname), 'USAGE' FROM who, pg_foreign_server s
WHERE has_server_privilege(who.oid, s.oid, 'USAGE')
UNION ALL
SELECT rolname, 'language', quote_ident(lanname), 'USAGE' FROM who, pg_language l
WHERE has_language_privilege(who.oid, l.oid, 'USAGE')
