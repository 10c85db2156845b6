-- As contents_fingerprint.sql. A new large object with no grants of its own does not count, since some come every second.
SELECT concat(' ', count(*), ':', sum(hashtext(mark))) FROM (
    SELECT xmin::text FROM pg_trigger WHERE tgrelid NOT IN (SELECT oid FROM pg_class WHERE relpersistence = 't')
    UNION ALL SELECT xmin::text FROM pg_class WHERE relkind IN ('i', 'I') AND relpersistence <> 't'
    UNION ALL SELECT xmin::text FROM pg_publication
    UNION ALL SELECT xmin::text FROM pg_publication_rel
    UNION ALL SELECT xmin::text FROM pg_foreign_table
    UNION ALL SELECT xmin::text FROM pg_operator WHERE oid >= 16384
    UNION ALL SELECT xmin::text FROM pg_extension
    UNION ALL SELECT xmin::text FROM pg_event_trigger
    UNION ALL SELECT umid::text FROM pg_user_mappings
    UNION ALL SELECT DISTINCT CASE WHEN lomacl IS NULL THEN lomowner::text ELSE xmin::text END
        FROM (SELECT xmin, lomowner, lomacl FROM pg_largeobject_metadata ORDER BY oid LIMIT {MOST_LISTED}) listed
    {MORE}
) catalog(mark);
