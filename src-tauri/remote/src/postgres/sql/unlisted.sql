-- What ties a role to a database other than through the objects that were read there. {READ} is those databases.
SELECT 'unlisted', refobjid, coalesce(subdbid, dbid), deptype,
       CASE WHEN objsubid < 0 THEN 'system column' ELSE classid::regclass::text END, count(*)
FROM pg_shdepend
LEFT JOIN pg_subscription s ON classid = 'pg_subscription'::regclass AND s.oid = objid
WHERE refclassid = 'pg_authid'::regclass AND coalesce(subdbid, dbid) <> 0
  AND (dbid <> ALL ({READ}) OR deptype = 'i' OR objsubid < 0 OR classid <> ALL ('{
      pg_class, pg_namespace, pg_proc, pg_type, pg_language, pg_foreign_data_wrapper, pg_foreign_server,
      pg_default_acl, pg_policy}'::regclass[]))
GROUP BY 2, 3, 4, 5
ORDER BY 2, 3, 4, 5;
