SELECT 'role' AS tag, id, name AS a, rolcanlogin::text AS b, rolsuper::text AS c, NULL::text AS d,
       NULL::mz_catalog.mz_aclitem[] AS privileges
FROM mz_catalog.mz_roles
UNION ALL
SELECT 'member', role_id, member, grantor, NULL::text, NULL::text, NULL::mz_catalog.mz_aclitem[]
FROM mz_catalog.mz_role_members
UNION ALL
SELECT 'parameter', role_id, parameter_name, parameter_value, NULL::text, NULL::text, NULL::mz_catalog.mz_aclitem[]
FROM mz_catalog.mz_role_parameters
UNION ALL
SELECT 'comment', id, comment, NULL::text, NULL::text, NULL::text, NULL::mz_catalog.mz_aclitem[]
FROM mz_internal.mz_comments WHERE object_type = 'role'
UNION ALL
SELECT 'database', id, name, owner_id, NULL::text, NULL::text, privileges FROM mz_catalog.mz_databases
UNION ALL
SELECT 'schema', id, name, owner_id, database_id, NULL::text, privileges FROM mz_catalog.mz_schemas
UNION ALL
SELECT 'cluster', id, name, owner_id, NULL::text, NULL::text, privileges FROM mz_catalog.mz_clusters
UNION ALL
SELECT 'network-policy', id, name, owner_id, NULL::text, NULL::text, privileges FROM mz_internal.mz_network_policies
UNION ALL
SELECT 'item', id, name, owner_id, schema_id, type, privileges
FROM mz_catalog.mz_objects WHERE type <> 'index' AND type <> 'function'
UNION ALL
SELECT 'progress', id, NULL::text, NULL::text, NULL::text, NULL::text, NULL::mz_catalog.mz_aclitem[]
FROM mz_catalog.mz_sources WHERE type = 'progress'
UNION ALL
SELECT 'system', '', NULL::text, NULL::text, NULL::text, NULL::text, ARRAY[privileges]
FROM mz_catalog.mz_system_privileges
UNION ALL
SELECT 'default', role_id, object_type, grantee || '=' || privileges, database_id, schema_id, NULL::mz_catalog.mz_aclitem[]
FROM mz_catalog.mz_default_privileges
UNION ALL
SELECT 'dependency', object_id, referenced_object_id, NULL::text, NULL::text, NULL::text, NULL::mz_catalog.mz_aclitem[]
FROM mz_internal.mz_object_dependencies WHERE object_id LIKE 'u%'
