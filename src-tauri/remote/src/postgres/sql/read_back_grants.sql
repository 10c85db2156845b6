-- Objects are found by OID, so a grant that landed on a replacement of the same name does not count.
SELECT position - 1, privilege_type, pg_get_userbyid(grantor)::text, is_grantable
FROM unnest($1::text[], $2::int8[], $3::text[], $4::text[]) WITH ORDINALITY AS wanted (family, id, part, role, position)
JOIN pg_roles r ON r.rolname = wanted.role
JOIN aclexplode(CASE family
    WHEN 'table' THEN (SELECT relacl FROM pg_class WHERE oid = id::oid)
    WHEN 'column' THEN (SELECT attacl FROM pg_attribute WHERE attrelid = id::oid AND attname = part)
    WHEN 'schema' THEN (SELECT nspacl FROM pg_namespace WHERE oid = id::oid)
    WHEN 'function' THEN (SELECT proacl FROM pg_proc WHERE oid = id::oid)
    WHEN 'type' THEN (SELECT typacl FROM pg_type WHERE oid = id::oid)
    WHEN 'language' THEN (SELECT lanacl FROM pg_language WHERE oid = id::oid)
    WHEN 'foreign-data-wrapper' THEN (SELECT fdwacl FROM pg_foreign_data_wrapper WHERE oid = id::oid)
    WHEN 'foreign-server' THEN (SELECT srvacl FROM pg_foreign_server WHERE oid = id::oid)
    WHEN 'database' THEN (SELECT datacl FROM pg_database WHERE oid = id::oid)
    WHEN 'tablespace' THEN (SELECT spcacl FROM pg_tablespace WHERE oid = id::oid)
    {PARAMETERS}
END) ON grantee = r.oid
