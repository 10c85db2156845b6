//! A random schema with triggers, keys, policies, views and settings. Its rows pass every constraint and policy, so
//! that whatever fails is a matter of access.

use fastrand::Rng;
use grantree_testbed::PASSWORD;

pub const LOGINS: [&str; 5] = ["ann", "bo", "cy", "own1", "own2"];
pub const COLUMNS: [&str; 4] = ["id", "ref", "val", "note"];
pub const SCHEMAS: [&str; 3] = ["a", "b", "public"];
const OWNERS: [&str; 3] = ["own1", "own2", "postgres"];
const GRANTEES: [&str; 8] = ["ann", "bo", "cy", "own1", "own2", "team", "team", "PUBLIC"];

#[derive(Default)]
pub struct Schema {
    pub sql: Vec<String>,
    /// Each has [`COLUMNS`]. One writes only to those after it, so that no trigger sets itself off.
    pub tables: Vec<String>,
    pub views: Vec<String>,
    pub materialized: Vec<String>,
    pub functions: Vec<String>,
    pub procedures: Vec<String>,
    pub sequences: Vec<String>,
    /// Those that have settings of their own.
    pub configured: Vec<&'static str>,
}

pub fn pick<'a, T>(random: &mut Rng, all: &'a [T]) -> &'a T {
    &all[random.usize(..all.len())]
}

pub fn chance(random: &mut Rng, percent: u32) -> bool {
    random.u32(..100) < percent
}

/// Now and then without its schema, for the `search_path` to find.
pub fn written(random: &mut Rng, name: &str) -> String {
    let is_bare = chance(random, if name.starts_with("public.") { 50 } else { 6 });
    if is_bare { name.split_once('.').unwrap().1 } else { name }.to_owned()
}

struct Builder<'a> {
    random: &'a mut Rng,
    major: u32,
    /// How likely a grant is. Some schemas are nearly open, so that the deepest checks are reached.
    generosity: u32,
    made: Schema,
}

pub fn build(random: &mut Rng, major: u32) -> Schema {
    let generosity = *pick(random, &[45, 65, 80, 92]);
    let mut builder = Builder { random, major, generosity, made: Schema::default() };
    builder.roles();
    (0..7).for_each(|number| builder.table(number));
    (0..5).for_each(|number| builder.function(number));
    (0..4).for_each(|number| builder.view(number));
    (0..7).for_each(|number| builder.furnish(number));
    builder.settings();
    builder.made
}

impl Builder<'_> {
    fn run(&mut self, sql: String) {
        self.made.sql.push(sql);
    }

    fn chance(&mut self, percent: u32) -> bool {
        chance(self.random, percent)
    }

    fn one_of(&mut self, all: &[&'static str]) -> &'static str {
        all[self.random.usize(..all.len())]
    }

    fn name(&mut self, stem: &str, number: usize) -> String {
        format!("{}.{stem}{number}", self.one_of(&SCHEMAS))
    }

    fn grant(&mut self, privileges: &[&str], on: &str) {
        for privilege in privileges {
            let everyone = self.chance(self.generosity - 25);
            let some: Vec<&str> = (0..3)
                .filter(|_| chance(self.random, self.generosity))
                .collect::<Vec<_>>()
                .iter()
                .map(|_| self.one_of(&GRANTEES))
                .collect();
            let grantees = if everyone { vec!["PUBLIC"] } else { some };
            if !grantees.is_empty() {
                self.run(format!("GRANT {privilege} ON {on} TO {}", grantees.join(", ")));
            }
        }
    }

    fn own(&mut self, kind: &str, name: &str) {
        let owner = self.one_of(&OWNERS);
        self.run(format!("ALTER {kind} {name} OWNER TO {owner}"));
    }

    fn grant_rows(&mut self, name: &str) {
        self.grant(&["SELECT", "INSERT", "UPDATE", "DELETE", "TRUNCATE", "REFERENCES", "TRIGGER"], name);
        for _ in 0..4 {
            let (privilege, grantee) =
                (self.one_of(&["SELECT", "SELECT", "INSERT", "UPDATE", "REFERENCES"]), self.one_of(&GRANTEES));
            let columns = self.one_of(&["id", "val", "id, val", "ref, note", "id, ref, val", "id, ref, val, note"]);
            self.run(format!("GRANT {privilege} ({columns}) ON {name} TO {grantee}"));
        }
    }

    fn roles(&mut self) {
        for login in LOGINS {
            let attributes = self.one_of(&["", "", "", "", "", "", "NOINHERIT", "BYPASSRLS", "CREATEROLE"]);
            self.run(format!("CREATE ROLE {login} LOGIN {attributes} PASSWORD '{PASSWORD}'"));
        }
        self.run("CREATE ROLE team".to_owned());
        for (role, member) in
            [("team", "ann"), ("team", "bo"), ("team", "own1"), ("own1", "cy"), ("own2", "bo"), ("own2", "own1")]
        {
            if self.chance(55) {
                self.run(format!("GRANT {role} TO {member}"));
            }
        }
        for role in ["pg_read_all_data", "pg_write_all_data"] {
            if self.chance(10) {
                let member = self.one_of(&LOGINS);
                self.run(format!("GRANT {role} TO {member}"));
            }
        }
        for schema in ["a", "b"] {
            let owner = self.one_of(&OWNERS);
            self.run(format!("CREATE SCHEMA {schema} AUTHORIZATION {owner}"));
            self.grant(&["USAGE", "USAGE", "CREATE"], &format!("SCHEMA {schema}"));
        }
        self.run("REVOKE TEMPORARY ON DATABASE work FROM PUBLIC".to_owned());
        self.grant(&["TEMPORARY", "CREATE"], "DATABASE work");
        self.run("CREATE TYPE a.mood AS ENUM ('fine'); REVOKE ALL ON TYPE a.mood FROM PUBLIC".to_owned());
        self.own("TYPE", "a.mood");
        self.grant(&["USAGE"], "TYPE a.mood");
        self.run("SELECT lo_from_bytea(9001, 'x')".to_owned());
        self.grant(&["SELECT", "UPDATE"], "LARGE OBJECT 9001");
    }

    fn table(&mut self, number: usize) {
        // The last two share a name, in different schemas.
        let name = match number {
            5 => "a.twin".to_owned(),
            6 => "public.twin".to_owned(),
            _ => self.name("t", number),
        };
        let id =
            self.one_of(&["serial PRIMARY KEY", "int GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY", "serial UNIQUE"]);
        let (is_partitioned, default) = (id.contains("serial") && self.chance(15), self.one_of(&["", "", "DEFAULT 1"]));
        let partitioning = if is_partitioned { "PARTITION BY RANGE (id)" } else { "" };
        self.run(format!(
            "CREATE TABLE {name} (id {id}, ref int {default}, val int DEFAULT 1, note text) {partitioning}"
        ));
        if is_partitioned {
            self.run(format!("CREATE TABLE {name}_all PARTITION OF {name} DEFAULT"));
            self.own("TABLE", &format!("{name}_all"));
        }
        self.run(format!("INSERT INTO {name} (ref) VALUES (1), (1), (1); SELECT setval('{name}_id_seq', 100)"));
        self.own("TABLE", &name);
        self.grant_rows(&name);
        self.grant(&["USAGE", "SELECT", "UPDATE"], &format!("SEQUENCE {name}_id_seq"));
        self.made.sequences.push(format!("{name}_id_seq"));
        self.made.tables.push(name);
    }

    /// A statement for a body. It writes only to the tables from `first` on.
    fn inner(&mut self, first: usize, may_write: bool) -> String {
        let tables = if may_write && first < self.made.tables.len() {
            &self.made.tables[first..]
        } else {
            &self.made.tables[..]
        };
        let (table, writes) = (pick(self.random, tables).clone(), may_write && first < self.made.tables.len());
        let table = if table.ends_with("twin") && writes { table } else { written(self.random, &table) };
        match self.random.usize(..if writes { 7 } else { 3 }) {
            0 => format!("SELECT count(*) FROM {table}"),
            1 => format!("SELECT max(x.val) FROM {table} x WHERE id > 0"),
            2 => format!("SELECT count(x) FROM {table} x"),
            3 | 4 => format!("INSERT INTO {table} (val) VALUES (1)"),
            5 => format!("UPDATE {table} SET val = val + 1 WHERE id = 2"),
            _ => format!("UPDATE {table} SET note = 'x'"),
        }
    }

    fn options(&mut self) -> String {
        let security = self.one_of(&["", "", "SECURITY DEFINER"]);
        format!(
            "{security} {}",
            self.one_of(&["", "", "", "SET search_path = a, b, public", "SET search_path = b, public"])
        )
    }

    fn function(&mut self, number: usize) {
        let (name, options, query) = (self.name("f", number), self.options(), self.inner(0, false));
        let earlier = self
            .made
            .functions
            .last()
            .filter(|_| chance(self.random, 30))
            .map_or("1".to_owned(), |it| format!("{it}()"));
        let body = match self.random.usize(..4) {
            0 => format!("LANGUAGE sql AS $$ {query}; SELECT {earlier} $$"),
            1 if query.contains("FROM a.") || query.contains("FROM b.") => {
                format!("LANGUAGE sql BEGIN ATOMIC {query}; SELECT {earlier}; END")
            }
            2 => format!("LANGUAGE plpgsql AS $$ DECLARE n bigint := ({query}); BEGIN RETURN {earlier}; END $$"),
            _ => format!(
                "LANGUAGE plpgsql AS $$ DECLARE r record; BEGIN FOR r IN {query} LOOP NULL; END LOOP; RETURN {earlier}; END $$"
            ),
        };
        self.run(format!("SET check_function_bodies = off; CREATE FUNCTION {name}() RETURNS int {options} {body}"));
        self.own("FUNCTION", &format!("{name}()"));
        if self.chance(40) {
            self.run(format!("REVOKE ALL ON FUNCTION {name}() FROM PUBLIC"));
            self.grant(&["EXECUTE"], &format!("FUNCTION {name}()"));
        }
        self.made.functions.push(name);
        if number < 2 {
            let (name, options, statement) = (self.name("p", number), self.options(), self.inner(0, true));
            let statement = statement.replacen("SELECT", "PERFORM", 1);
            self.run(format!(
                "CREATE PROCEDURE {name}(n int) {options} LANGUAGE plpgsql AS $$ BEGIN {statement}; END $$"
            ));
            self.own("PROCEDURE", &format!("{name}(int)"));
            self.made.procedures.push(name);
        }
    }

    fn view(&mut self, number: usize) {
        // The last is materialized, and has to be filled at once, which a view whose owner lacks a grant would stop.
        let sources = [&self.made.tables[..], if number < 3 { &self.made.views[..] } else { &[] }].concat();
        let (name, base, other) =
            (self.name("v", number), pick(self.random, &sources).clone(), pick(self.random, &sources).clone());
        let query = match self.random.usize(..5) {
            0 => format!("SELECT x.id, x.ref, x.val, y.note FROM {base} x LEFT JOIN {other} y USING (id)"),
            1 => format!("SELECT * FROM {base} WHERE val > 0"),
            _ => format!("SELECT * FROM {base}"),
        };
        if number == 3 {
            self.run(format!("CREATE MATERIALIZED VIEW {name} AS {query}"));
            self.own("MATERIALIZED VIEW", &name);
            self.grant(if self.major >= 17 { &["SELECT", "MAINTAIN"] } else { &["SELECT"] }, &name);
            return self.made.materialized.push(name);
        }
        let options = if self.major >= 15 && self.chance(30) { "WITH (security_invoker)" } else { "" };
        self.run(format!("CREATE VIEW {name} {options} AS {query}"));
        self.own("VIEW", &name);
        self.grant_rows(&name);
        if query.contains("JOIN") && self.chance(60) {
            self.trigger(&name, 0, "INSTEAD OF INSERT OR UPDATE OR DELETE", "ROW");
        }
        self.made.views.push(name);
    }

    fn trigger(&mut self, table: &str, first: usize, when: &str, each: &str) {
        let number = self.made.sql.len();
        let (name, options) = (self.name("g", number), self.options());
        let [one, other] = [(); 2].map(|()| self.inner(first, true).replacen("SELECT", "PERFORM", 1));
        let body = match self.random.usize(..7) {
            0 if each == "ROW" => "IF TG_OP <> 'DELETE' THEN NEW.note := now()::text; END IF;".to_owned(),
            1 => format!("IF TG_OP = 'INSERT' THEN {one}; ELSIF TG_OP = 'DELETE' THEN {other}; END IF;"),
            2 => format!("CASE TG_OP WHEN 'UPDATE', 'DELETE' THEN {one}; ELSE NULL; END CASE;"),
            3 => format!("IF TG_OP = 'DELETE' THEN RAISE EXCEPTION 'kept'; END IF; {one};"),
            4 => format!("IF TG_OP IN ('DELETE') THEN RETURN OLD; END IF; {one}; {other};"),
            _ => format!("{one};"),
        };
        self.run(format!("CREATE FUNCTION {name}() RETURNS trigger {options} LANGUAGE plpgsql AS $$ BEGIN {body} RETURN coalesce(NEW, OLD); END $$"));
        self.own("FUNCTION", &format!("{name}()"));
        self.run(format!("CREATE TRIGGER g{number} {when} ON {table} FOR EACH {each} EXECUTE FUNCTION {name}()"));
    }

    /// Gives a table its keys, triggers, policies and publication.
    fn furnish(&mut self, number: usize) {
        let table = self.made.tables[number].clone();
        // A key's actions write to the table that refers, so that one comes later.
        if number > 0 && self.chance(45) {
            let other = pick(self.random, &self.made.tables[..number]).clone();
            let action = self.one_of(&[
                "",
                "",
                "ON DELETE CASCADE",
                "ON DELETE SET NULL",
                "ON DELETE RESTRICT",
                "ON UPDATE CASCADE",
            ]);
            self.run(format!("ALTER TABLE {table} ADD FOREIGN KEY (ref) REFERENCES {other} (id) {action}"));
        }
        for _ in 0..2 {
            if self.chance(30) {
                let events = self.one_of(&[
                    "INSERT",
                    "UPDATE",
                    "DELETE",
                    "INSERT OR UPDATE OR DELETE",
                    "UPDATE OF val",
                    "INSERT OR TRUNCATE",
                ]);
                let each =
                    if events.contains("TRUNCATE") { "STATEMENT" } else { self.one_of(&["ROW", "ROW", "STATEMENT"]) };
                let timing = self.one_of(&["BEFORE", "AFTER", "AFTER"]);
                self.trigger(&table, number + 1, &format!("{timing} {events}"), each);
            }
        }
        if self.chance(10) {
            let function = pick(self.random, &self.made.functions).clone();
            self.run(format!("ALTER TABLE {table} ALTER val SET DEFAULT {function}()"));
        }
        if self.chance(20) {
            let publish = self.one_of(&["insert, update, delete", "insert, delete", "insert"]);
            self.run(format!("CREATE PUBLICATION feed{number} FOR TABLE {table} WITH (publish = '{publish}')"));
        }
        if self.chance(30) {
            self.policies(&table);
        }
    }

    fn policies(&mut self, table: &str) {
        let force = self.one_of(&["NO FORCE", "NO FORCE", "FORCE"]);
        self.run(format!("ALTER TABLE {table} ENABLE ROW LEVEL SECURITY, {force} ROW LEVEL SECURITY"));
        for number in 0..self.random.usize(..4) {
            let other = pick(self.random, &self.made.tables).clone();
            let test = match self.random.usize(..8) {
                0 | 1 => format!("(SELECT count(id) FROM {other}) >= 0"),
                2 => "(SELECT 1) = 1".to_owned(),
                _ => "val > 0".to_owned(),
            };
            let (command, role) = (
                self.one_of(&["ALL", "ALL", "ALL", "SELECT", "INSERT", "UPDATE", "DELETE"]),
                self.one_of(&["PUBLIC", "PUBLIC", "team", "ann"]),
            );
            let clause =
                if command == "INSERT" || command == "ALL" && self.chance(15) { "WITH CHECK" } else { "USING" };
            let kind = self.one_of(&["PERMISSIVE", "PERMISSIVE", "PERMISSIVE", "RESTRICTIVE"]);
            self.run(format!("CREATE POLICY p{number} ON {table} AS {kind} FOR {command} TO {role} {clause} ({test})"));
        }
    }

    fn settings(&mut self) {
        if self.chance(40) {
            self.run("ALTER DATABASE work SET search_path = b, public, a".to_owned());
        }
        for login in LOGINS {
            if self.chance(35) {
                let place = self.one_of(&["", "IN DATABASE work", "IN DATABASE postgres"]);
                let paths = ["search_path = a, public", "search_path = a, b, public"];
                let setting = self.one_of(&[
                    paths[0],
                    paths[1],
                    paths[1],
                    "role = team",
                    "default_transaction_read_only = on",
                    "row_security = off",
                ]);
                self.run(format!("ALTER ROLE {login} {place} SET {setting}"));
                self.made.configured.push(login);
            }
        }
    }
}
