-- Everything that a privilege can be held on, as the server names it: kind, name, OID, column number, and whether
-- it was made by the test. Tablespaces, and the current database, belong to the whole server.
WITH relation AS (
    SELECT oid, relkind FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f', 'S')
), inventory (kind, name, oid, attnum) AS (
    SELECT 'database', quote_ident(datname), oid, 0 FROM pg_database WHERE datname = current_database()
    UNION ALL
    SELECT 'tablespace', quote_ident(spcname), oid, 0 FROM pg_tablespace
    UNION ALL
    SELECT 'schema', quote_ident(nspname), oid, 0 FROM pg_namespace WHERE nspname <> 'pg_toast'
    UNION ALL
    SELECT CASE relkind WHEN 'r' THEN 'table' WHEN 'p' THEN 'partitioned-table' WHEN 'v' THEN 'view'
                        WHEN 'm' THEN 'materialized-view' WHEN 'f' THEN 'foreign-table' ELSE 'sequence' END,
           oid::regclass::text, oid, 0
    FROM relation
    UNION ALL
    SELECT 'column', oid::regclass || '.' || quote_ident(attname), oid, attnum
    FROM relation JOIN pg_attribute ON attrelid = oid
    WHERE relkind <> 'S' AND attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT CASE prokind WHEN 'p' THEN 'procedure' WHEN 'a' THEN 'aggregate' ELSE 'function' END,
           oid::regprocedure::text, oid, 0
    FROM pg_proc
    UNION ALL
    -- Arrays have no grants of their own, and a table's row type counts only once it has some.
    SELECT CASE typtype WHEN 'd' THEN 'domain' ELSE 'type' END, oid::regtype::text, oid, 0
    FROM pg_type
    WHERE oid::regtype::text NOT LIKE '%[]' AND oid NOT IN ('int2vector'::regtype, 'oidvector'::regtype)
      AND (typacl IS NOT NULL OR typrelid NOT IN (SELECT oid FROM relation))
    UNION ALL
    SELECT 'language', quote_ident(lanname), oid, 0 FROM pg_language
    UNION ALL
    SELECT 'foreign-data-wrapper', quote_ident(fdwname), oid, 0 FROM pg_foreign_data_wrapper
    UNION ALL
    SELECT 'foreign-server', quote_ident(srvname), oid, 0 FROM pg_foreign_server
)
SELECT kind, name COLLATE "C", oid::text, attnum::int2, oid >= 16384 FROM inventory
