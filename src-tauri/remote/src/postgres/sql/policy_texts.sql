-- WHEN EXISTS (SELECT FROM pg_policy)
SELECT 'policy text', polrelid, oid, pg_get_expr(polqual, polrelid, true), pg_get_expr(polwithcheck, polrelid, true)
FROM pg_policy;
