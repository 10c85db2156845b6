SELECT current_setting('server_version_num'),
       current_setting('createrole_self_grant', true),
       has_function_privilege('pg_control_system()', 'EXECUTE'),
       current_user, current_database(), pg_is_in_recovery(),
       ARRAY(SELECT word FROM pg_get_keywords() WHERE catcode <> 'U'),
       current_setting('max_locks_per_transaction')::int8
           * (current_setting('max_connections')::int + current_setting('max_prepared_transactions')::int);
