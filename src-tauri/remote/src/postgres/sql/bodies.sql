-- WHEN EXISTS (SELECT FROM pg_proc WHERE oid >= 16384)
SELECT 'body', p.oid, proname, lanname, CASE WHEN lanname IN ('sql', 'plpgsql') THEN prosrc END,
       prosqlbody IS NOT NULL, probin, provolatile = 'i', prokind = 'p', prorettype::regtype, proretset, pronargs,
       pronargdefaults, provariadic <> 0, proargnames, proargmodes, coalesce(proallargtypes::text, proargtypes::text),
       CASE WHEN proconfig IS NOT NULL THEN ARRAY(
           SELECT setting FROM unnest(proconfig) setting
           WHERE split_part(setting, '=', 1) IN ('role', 'row_security', 'session_replication_role')
       ) END
FROM pg_proc p JOIN pg_language l ON l.oid = prolang WHERE p.oid >= 16384;
