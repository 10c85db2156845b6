-- A new database has its template's rows, with their xmin, and a transaction changes one database only. So two rows
-- with the same OID and xmin are the same. Those from the very start of initdb have an xmin of 1.
SELECT (
    SELECT concat(count(*), ':', sum(hashtextextended(xmin::text, oid::int8)) FILTER (WHERE xmin <> '1')) FROM (
        SELECT oid, xmin FROM pg_proc UNION ALL SELECT oid, xmin FROM pg_type UNION ALL SELECT oid, xmin FROM pg_class
        UNION ALL SELECT oid, xmin FROM pg_rewrite UNION ALL SELECT oid, xmin FROM pg_namespace
        UNION ALL SELECT oid, xmin FROM pg_language
    ) catalog WHERE oid < 16384
), {CONDITIONS};
