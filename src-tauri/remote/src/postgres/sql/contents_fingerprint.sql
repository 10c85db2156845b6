-- Any change to a row gives it a new xmin. Temporary objects come and go without bearing on access.
-- The columns' part comes first, and ends at the space.
WITH passing AS (SELECT oid FROM pg_namespace WHERE nspname ~ '^pg_(temp_|toast)'),
ignored AS (SELECT oid FROM pg_class WHERE relpersistence = 't' OR relkind IN ('i', 'I', 't'))
SELECT concat((
    SELECT concat(count(*), ':', sum(hashtext(xmin::text))) FROM pg_attribute
    WHERE attnum > 0 AND NOT EXISTS (SELECT FROM ignored WHERE oid = attrelid)
), ' ', count(*), ':', sum(hashtext(xmin::text))) FROM (
    SELECT xmin FROM pg_namespace WHERE oid NOT IN (TABLE passing)
    UNION ALL SELECT xmin FROM pg_class WHERE relpersistence <> 't' AND relkind NOT IN ('i', 'I', 't')
    UNION ALL SELECT xmin FROM pg_attrdef WHERE NOT EXISTS (SELECT FROM ignored WHERE oid = adrelid)
    UNION ALL SELECT xmin FROM pg_rewrite WHERE NOT EXISTS (SELECT FROM ignored WHERE oid = ev_class)
    UNION ALL SELECT xmin FROM pg_constraint WHERE contype = 'c' AND connamespace NOT IN (TABLE passing)
    UNION ALL SELECT xmin FROM pg_type WHERE typnamespace NOT IN (TABLE passing)
    UNION ALL SELECT xmin FROM pg_proc WHERE pronamespace NOT IN (TABLE passing)
    UNION ALL SELECT xmin FROM pg_trigger WHERE tgtype & 64 <> 0
    UNION ALL SELECT xmin FROM pg_sequence WHERE NOT EXISTS (SELECT FROM ignored WHERE oid = seqrelid)
    UNION ALL SELECT xmin FROM pg_inherits
    UNION ALL SELECT xmin FROM pg_policy
    UNION ALL SELECT xmin FROM pg_default_acl
    UNION ALL SELECT xmin FROM pg_language
    UNION ALL SELECT xmin FROM pg_foreign_data_wrapper
    UNION ALL SELECT xmin FROM pg_foreign_server
) catalog;
