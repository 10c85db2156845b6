-- Each privilege in this database that differs from a new object's and is not the owner's, in the provider's words.
-- `-` stands for one that PUBLIC starts with and has lost.
WITH schemas AS (SELECT * FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'),
objects (kind, schema, name, "column", owner, acl, initial) AS (
    SELECT 'database', '', '', '', datdba, datacl, acldefault('d', datdba)
    FROM pg_database WHERE datname = current_database()
    UNION ALL
    SELECT 'schema', nspname, '', '', nspowner, nspacl, NULL FROM schemas
    UNION ALL
    SELECT CASE relkind WHEN 'S' THEN 'sequence' ELSE 'table' END, nspname, relname::text, '', relowner, relacl, NULL
    FROM pg_class JOIN schemas s ON s.oid = relnamespace
    UNION ALL
    SELECT 'column', nspname, relname::text, attname::text, relowner, attacl, NULL
    FROM pg_attribute JOIN pg_class c ON c.oid = attrelid JOIN schemas s ON s.oid = relnamespace
    WHERE attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT CASE prokind WHEN 'p' THEN 'procedure' ELSE 'function' END, nspname,
           proname || '(' || array_to_string(proargtypes::regtype[], ',') || ')', '', proowner, proacl,
           acldefault('f', proowner)
    FROM pg_proc JOIN schemas s ON s.oid = pronamespace
    UNION ALL
    SELECT 'foreign_data_wrapper', '', fdwname::text, '', fdwowner, fdwacl, NULL FROM pg_foreign_data_wrapper
    UNION ALL
    SELECT 'foreign_server', '', srvname::text, '', srvowner, srvacl, NULL FROM pg_foreign_server
    UNION ALL
    SELECT 'default ' || t.kind, coalesce(nspname, ''), pg_get_userbyid(defaclrole)::text, '', defaclrole, defaclacl,
           CASE WHEN defaclnamespace = 0 AND defaclobjtype IN ('f', 'T') THEN acldefault(defaclobjtype, defaclrole) END
    FROM pg_default_acl LEFT JOIN pg_namespace n ON n.oid = defaclnamespace
    JOIN (VALUES ('r', 'table'), ('S', 'sequence'), ('f', 'function'), ('T', 'type'), ('n', 'schema')) t (letter, kind)
        ON letter = defaclobjtype::text
),
public AS (
    SELECT *, ARRAY(SELECT privilege_type FROM aclexplode(acl) WHERE grantee = 0 GROUP BY 1 ORDER BY 1) AS has,
              ARRAY(SELECT privilege_type FROM aclexplode(initial) WHERE grantee = 0 ORDER BY 1) AS had
    FROM objects WHERE acl IS NOT NULL
)
SELECT ARRAY[CASE grantee WHEN 0 THEN 'public' ELSE pg_get_userbyid(grantee)::text END, kind, schema::text, name,
             "column", privilege_type || CASE WHEN bool_or(is_grantable) THEN '*' ELSE '' END]
FROM public, aclexplode(acl)
WHERE grantee <> owner AND (grantee <> 0 OR has <> had)
GROUP BY grantee, kind, schema, name, "column", privilege_type
UNION ALL
SELECT ARRAY['public', kind, schema::text, name, '', '-']
FROM public WHERE has = '{}' AND (had <> '{}' OR (kind, schema) = ('schema', 'public'))
