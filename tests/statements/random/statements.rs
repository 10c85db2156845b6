//! Random statements on a random schema.

use fastrand::Rng;

use super::schema::{COLUMNS, LOGINS, SCHEMAS, Schema, chance, pick, written};

/// In each, `{t}` and `{u}` are tables, `{r}` and `{s}` tables or views, `{c}` and `{d}` columns, `{f}` a function, `{q}`
/// a sequence, `{n}` a schema and `{w}` a role.
const QUERIES: &[&str] = &[
    "SELECT * FROM {r}",
    "SELECT {c} FROM {r} WHERE {d} IS NOT NULL",
    "SELECT count(*) FROM {r}",
    "SELECT x FROM {r} x",
    "SELECT x.ctid FROM {t} x",
    "SELECT to_jsonb(x.*) FROM {r} AS x",
    "SELECT x.{c}, y.{d} FROM {r} x JOIN {s} y USING (id)",
    "SELECT id FROM {r} x NATURAL JOIN (SELECT id FROM {s}) y",
    "SELECT j.id FROM ({r} x LEFT JOIN {s} y USING (id)) j ORDER BY 1",
    "SELECT p FROM {r} x(p, q) ORDER BY q",
    "SELECT {c} AS val FROM {r} ORDER BY val",
    "SELECT id AS k, count(*) FROM {r} GROUP BY k HAVING max(val) > 0",
    "SELECT {c} FROM {r} x WHERE EXISTS (SELECT 1 FROM {s} WHERE id = x.ref)",
    "SELECT 1 FROM {r} WHERE id IN (SELECT ref FROM {s})",
    "SELECT z.id FROM (SELECT * FROM {r}) z",
    "SELECT y.n FROM {r} x, LATERAL (SELECT count(*) n FROM {s} WHERE ref = x.id) y",
    "SELECT {c}::text FROM {r} UNION SELECT {d}::text FROM {s} ORDER BY 1",
    "WITH w AS (SELECT {c} FROM {r}), unused AS (SELECT * FROM {s}) SELECT * FROM w",
    "WITH RECURSIVE w(n) AS (SELECT id FROM {r} UNION SELECT n FROM w JOIN {s} ON ref = n) SELECT n FROM w",
    "SELECT sum(val) OVER (PARTITION BY {c}) FROM {r}",
    "SELECT n, {c} FROM generate_series(1, 2) n, {r}",
    "SELECT id FROM {t} FOR UPDATE",
    "SELECT x.id FROM {t} x, {u} y FOR SHARE OF y",
    "SELECT {f}()",
    "SELECT * FROM {f}() n",
    "SELECT nextval('{q}')",
    "SELECT setval('{q}', nextval('{q}'))",
    "SELECT last_value FROM {q}",
    "SELECT 'fine'::a.mood",
    "SELECT lo_get(9001)",
    "SELECT lo_put(9001, 0, 'y')",
    "SELECT * FROM {m}",
    "EXPLAIN UPDATE {t} SET val = 2 WHERE {c} IS NULL",
    "COPY (SELECT {c} FROM {t}) TO '/dev/null'",
    "LOCK {r} IN ACCESS SHARE MODE",
    "LOCK {r} IN ROW EXCLUSIVE MODE",
    "LOCK {r} IN ROW SHARE MODE",
    "LOCK {r}",
    "SET LOCAL ROLE {w}; SELECT {c} FROM {r}",
    "SET LOCAL search_path = {n}; SELECT {c} FROM twin",
    "SET TRANSACTION READ WRITE; DELETE FROM {t} WHERE id = 3",
];

const WRITES: &[&str] = &[
    "INSERT INTO {r} DEFAULT VALUES",
    "INSERT INTO {r} (val) VALUES (1)",
    "INSERT INTO {r} VALUES (50, 1, 1)",
    "INSERT INTO {t} VALUES (DEFAULT, NULL, 1, 'x')",
    "INSERT INTO {r} (id, ref) VALUES (50, 1) RETURNING {c}",
    "INSERT INTO {t} (id, val) VALUES (50, 1) RETURNING 1",
    "INSERT INTO {t} (val) SELECT count(*) + 1 FROM {s}",
    "INSERT INTO {t} (id, val) VALUES (50, 1) ON CONFLICT DO NOTHING",
    "INSERT INTO {t} (id, val) VALUES (50, 1) ON CONFLICT (id) DO NOTHING",
    "INSERT INTO {t} AS x (id, val) VALUES (2, 1) ON CONFLICT (id) DO UPDATE SET val = excluded.val + x.ref",
    "UPDATE {r} SET val = 2",
    "UPDATE {r} SET val = val + 1 WHERE id = 2",
    "UPDATE {r} SET note = 'x' RETURNING {c}",
    "UPDATE {t} SET ref = 2 WHERE id = 2",
    "UPDATE {t} SET id = 60 WHERE id = 3",
    "UPDATE {t} SET (ref, val) = (NULL, DEFAULT)",
    "UPDATE {t} x SET val = (SELECT count({c}) + 1 FROM {s})",
    "DELETE FROM {r} WHERE id = 3",
    "DELETE FROM {t} x USING (SELECT count({c}) FROM {s}) y WHERE x.id = 3 RETURNING x.*",
    "WITH gone AS (DELETE FROM {t} WHERE id = 3 RETURNING val) SELECT 1",
    "TRUNCATE {t}",
    "TRUNCATE {t}, {u} CASCADE",
    "TRUNCATE {t} RESTART IDENTITY CASCADE",
    "REFRESH MATERIALIZED VIEW {m}",
    "CALL {p}(1)",
    "DO $$ BEGIN UPDATE {t} SET note = 'x'; PERFORM {c} FROM {s}; END $$",
];

/// From PostgreSQL 15.
const MERGES: &[&str] = &[
    "MERGE INTO {t} x USING (VALUES (2)) v(n) ON x.id = n WHEN MATCHED THEN UPDATE SET val = 2",
    "MERGE INTO {t} x USING (VALUES (50)) v(id) ON x.id = v.id WHEN NOT MATCHED THEN INSERT (id, val) VALUES (id, 1)",
    "MERGE INTO {t} x USING (VALUES (3)) v(n) ON x.id = n WHEN MATCHED THEN DELETE",
];

const MIGRATIONS: &[&str] = &[
    "CREATE TABLE {n}.fresh (n int)",
    "CREATE TABLE fresh (id serial PRIMARY KEY, m a.mood)",
    "CREATE TABLE {n}.fresh (id serial, r int REFERENCES {t} (id)); INSERT INTO {n}.fresh (r) VALUES (1)",
    "CREATE TABLE {n}.fresh (LIKE {r})",
    "CREATE TABLE {n}.fresh AS SELECT {c} FROM {r}; SELECT * FROM {n}.fresh",
    "CREATE TEMP TABLE twin (n int); INSERT INTO twin (n) VALUES (1)",
    "CREATE TABLE IF NOT EXISTS {t} (n int)",
    "CREATE VIEW {n}.fresh AS SELECT {c} FROM {r}",
    "CREATE VIEW {n}.fresh AS SELECT {c} FROM {r}; SELECT * FROM {n}.fresh",
    "CREATE MATERIALIZED VIEW {n}.fresh AS SELECT {c} FROM {r}",
    "CREATE SEQUENCE {n}.fresh; SELECT nextval('{n}.fresh')",
    "CREATE SCHEMA fresh; CREATE TABLE fresh.t (n int UNIQUE); DROP TABLE fresh.t",
    "CREATE SCHEMA fresh AUTHORIZATION {w}",
    "CREATE TYPE {n}.fresh AS ENUM ('x'); CREATE TABLE {n}.other (x {n}.fresh)",
    "CREATE INDEX fresh ON {t} (val)",
    "CREATE FUNCTION {n}.fresh() RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT count({c}) FROM {r}); END $$; SELECT {n}.fresh()",
    "CREATE OR REPLACE FUNCTION {f}() RETURNS int LANGUAGE sql AS 'SELECT 1'",
    "CREATE TRIGGER fresh BEFORE UPDATE ON {t} FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()",
    "CREATE POLICY fresh ON {t} TO {w} USING (val > 0)",
    "ALTER TABLE {t} ADD COLUMN extra a.mood",
    "ALTER TABLE {t} ADD COLUMN extra int; UPDATE {t} SET extra = 1",
    "ALTER TABLE {t} ALTER note SET DEFAULT 'x'",
    "ALTER TABLE {t} ADD UNIQUE (id, val)",
    "ALTER TABLE {t} RENAME TO fresh",
    "ALTER TABLE {t} RENAME note TO remark; SELECT remark FROM {t}",
    "ALTER TABLE {t} OWNER TO {w}",
    "ALTER TABLE {t} ENABLE ROW LEVEL SECURITY; SELECT {c} FROM {t}",
    "ALTER SEQUENCE {q} CACHE 1",
    "ALTER FUNCTION {f}() OWNER TO {w}",
    "ALTER FUNCTION {f}() SET SCHEMA {n}",
    "ALTER TYPE a.mood ADD VALUE 'glad'",
    "COMMENT ON COLUMN {t}.val IS 'x'",
    "DROP TABLE {t} CASCADE",
    "DROP TABLE IF EXISTS {n}.fresh",
    "DROP FUNCTION {f}() CASCADE",
    "GRANT SELECT ON {t} TO {w}",
    "GRANT SELECT ON ALL TABLES IN SCHEMA {n} TO {w}",
    "GRANT team TO cy",
    "ALTER DEFAULT PRIVILEGES FOR ROLE {w} IN SCHEMA {n} GRANT SELECT ON TABLES TO team",
    "CREATE ROLE fresh; GRANT USAGE ON SCHEMA {n} TO fresh",
    "ANALYZE {t}",
];

pub fn statement(random: &mut Rng, schema: &Schema, major: u32) -> String {
    let forms = match random.usize(..20) {
        0..7 => QUERIES,
        7 if major >= 15 => MERGES,
        7..16 => WRITES,
        _ => MIGRATIONS,
    };
    let mut sql = (*pick(random, forms)).to_owned();
    let (views, places) =
        (&schema.views, [("{t}", &schema.tables), ("{u}", &schema.tables), ("{f}", &schema.functions)]);
    let others = [("{q}", &schema.sequences), ("{p}", &schema.procedures), ("{m}", &schema.materialized)];
    let relations = ["{r}", "{s}"].map(|mark| (mark, if chance(random, 30) { views } else { &schema.tables }));
    for (mark, names) in places.into_iter().chain(others).chain(relations) {
        let name = pick(random, names);
        sql = sql.replace(mark, &written(random, name));
    }
    for (mark, words) in
        [("{c}", &COLUMNS[..]), ("{d}", &COLUMNS), ("{n}", &SCHEMAS), ("{w}", &[LOGINS[3], LOGINS[4], "team"])]
    {
        sql = sql.replace(mark, pick::<&str>(random, words));
    }
    sql
}
