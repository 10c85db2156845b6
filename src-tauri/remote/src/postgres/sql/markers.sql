-- What tells a managed service. A setting that a user has made up is not in this view.
SELECT 'marker', name, CASE WHEN name IN ('rds.extensions', 'supautils.privileged_role') THEN setting END
FROM pg_settings WHERE strpos(name, '.') > 0;
