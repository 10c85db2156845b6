-- Whatever users have made or granted, a line for each fact.
WITH places AS (
    SELECT s.id, d.name || '.' || s.name AS name, s.owner_id, s.privileges
    FROM mz_schemas s JOIN mz_databases d ON d.id = s.database_id
), objects AS (
    SELECT o.type || ' ' || p.name || '.' || o.name AS name, o.owner_id, o.privileges
    FROM mz_objects o JOIN places p ON p.id = o.schema_id WHERE o.type <> 'index'
    UNION ALL SELECT 'schema ' || name, owner_id, privileges FROM places
    UNION ALL SELECT 'database ' || name, owner_id, privileges FROM mz_databases
    UNION ALL SELECT 'cluster ' || name, owner_id, privileges FROM mz_clusters WHERE id LIKE 'u%'
    UNION ALL SELECT 'network-policy ' || name, owner_id, privileges
    FROM mz_internal.mz_network_policies WHERE id LIKE 'u%'
)
SELECT 'owner of ' || o.name || ': ' || r.name FROM objects o JOIN mz_roles r ON r.id = o.owner_id
UNION ALL SELECT o.name || ': ' || acl.item::text FROM objects o, unnest(o.privileges) AS acl (item)
UNION ALL SELECT 'system system: ' || privileges::text FROM mz_system_privileges
UNION ALL SELECT 'role: ' || name FROM mz_roles WHERE id LIKE 'u%'
UNION ALL SELECT 'superuser: ' || name FROM mz_roles WHERE id LIKE 'u%' AND rolsuper
UNION ALL SELECT 'comment on ' || r.name || ': ' || c.comment
FROM mz_internal.mz_comments c JOIN mz_roles r ON r.id = c.id AND c.object_type = 'role'
UNION ALL SELECT 'setting of ' || r.name || ': ' || p.parameter_name || '=' || p.parameter_value
FROM mz_role_parameters p JOIN mz_roles r ON r.id = p.role_id WHERE r.id LIKE 'u%'
UNION ALL SELECT 'membership: ' || member.name || ' in ' || r.name || ' by ' || grantor.name
FROM mz_role_members m
JOIN mz_roles r ON r.id = m.role_id JOIN mz_roles member ON member.id = m.member JOIN mz_roles grantor ON grantor.id = m.grantor
UNION ALL SELECT 'default: ' || x.object_type || ' of ' || coalesce(creator.name, 'PUBLIC') || ' in '
    || coalesce(p.name, d.name, 'system') || ' ' || coalesce(grantee.name, '') || '=' || x.privileges
FROM mz_default_privileges x
LEFT JOIN mz_roles creator ON creator.id = x.role_id LEFT JOIN mz_roles grantee ON grantee.id = x.grantee
LEFT JOIN places p ON p.id = x.schema_id LEFT JOIN mz_databases d ON d.id = x.database_id
