-- As objects.sql, but the client fills in a NULL ACL: thousands of routines have one, and printing it is costly.
SELECT 'routine', oid, pronamespace, proname, proowner, proacl,
       prokind, array_to_string(proargtypes::regtype[], ','), prosecdef,
       CASE WHEN proconfig IS NOT NULL THEN (
           SELECT substr(setting, 13) FROM unnest(proconfig) setting WHERE starts_with(setting, 'search_path=')
       ) END,
       prosqlbody IS NULL AND prolang NOT IN (SELECT oid FROM pg_language WHERE lanname IN ('internal', 'c')),
       prorettype = 'event_trigger'::regtype OR 'internal'::regtype = ANY (proargtypes::oid[])
FROM pg_proc WHERE oid {WHICH} 16384;
