-- What tells a managed service. A setting that a user has made up is not in this view.
SELECT 'marker', name,
       CASE WHEN name IN ('rds.extensions', 'supautils.privileged_role', 'supautils.reserved_roles',
                          'supautils.reserved_memberships', 'supautils.policy_grants') THEN setting END
FROM pg_catalog.pg_settings WHERE pg_catalog.strpos(name, '.') > 0;
