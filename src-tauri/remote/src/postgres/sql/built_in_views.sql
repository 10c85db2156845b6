-- The server's own views are large and nearly all work for everyone. Only the restricted ones are looked into.
SELECT 'built-in view', ev_class,
       array_to_string(ARRAY(SELECT m[1] FROM regexp_matches(ev_action::text, '{TOKENS}', 'g') m), '|')
FROM pg_rewrite
WHERE ev_type = '1' AND ev_class < 16384 AND NOT has_table_privilege('public', ev_class, 'SELECT');
