-- The server's own views are large and nearly all work for everyone. Only the restricted ones are looked into.
SELECT 'built-in view', ev_class, ev_action FROM pg_rewrite
WHERE ev_type = '1' AND ev_class < 16384 AND NOT has_table_privilege('public', ev_class, 'SELECT');
