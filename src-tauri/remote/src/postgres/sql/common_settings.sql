-- The settings that apply to every role, the weakest first. The server's own are read after the transaction, whose
-- search_path would hide where that one comes from, so every name there has its schema.
SELECT 'common setting', datname, setting
FROM pg_db_role_setting LEFT JOIN pg_database d ON d.oid = setdatabase, unnest(setconfig) setting
WHERE setrole = 0 AND split_part(setting, '=', 1) = ANY ('{NAMES}') ORDER BY datname NULLS FIRST, setting;
COMMIT;
SELECT 'server setting', name, source, reset_val, boot_val FROM pg_catalog.pg_settings
WHERE name OPERATOR(pg_catalog.=) ANY ('{NAMES}');
