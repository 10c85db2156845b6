-- WHEN EXISTS (SELECT FROM pg_proc WHERE oid >= 16384)
SELECT 'standard body', oid, pg_get_function_sqlbody(oid) FROM pg_proc WHERE oid >= 16384 AND prosqlbody IS NOT NULL;
