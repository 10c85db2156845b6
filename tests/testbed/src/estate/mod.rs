//! Builds a random, awkward estate on an empty server. This file makes what the whole server shares.

mod grants;
mod objects;

use std::ops::Range;

use anyhow::{Result, bail};
use fastrand::Rng;
use sqlx::{AssertSqlSafe, Executor};

use crate::{PASSWORD, Server};

pub const DATABASES: [&str; 2] = ["main", "Other \"db\""];

/// Neither a superuser nor a member of anything, as on a managed cloud.
pub const ADMINISTRATOR: &str = "administrator";

const ROLES: usize = 10;

const ODD_NAMES: [&str; 22] = [
    "PUBLIC",
    "current_user",
    "PG_x",
    "select",
    "user",
    "Mixed Case",
    "mixed case",
    "a=r/b",
    "say \"hi\"",
    "it's",
    "kim@corp.example",
    "back\\slash",
    "{x,y}",
    "f(int)",
    "two\nlines",
    " padded ",
    "größe",
    "名前",
    "1st",
    "a|b:c",
    "x[]",
    "exactly_sixty_three_bytes_long_which_is_all_that_a_name_may_be_",
];

enum Step {
    Connect(&'static str),
    Required(String),
    /// The server may refuse it: a membership that closes a loop, or a grant by a role without the right.
    Optional(String),
}

struct Estate {
    rng: Rng,
    major: u32,
    /// Quoted, as are all names from here on.
    roles: Vec<String>,
    steps: Vec<Step>,
    names_made: usize,
    odd_names_left: Vec<&'static str>,
}

/// Those that `GRANTREE_SEEDS` names, as a count or a range such as `7..8`, and otherwise `usual`.
pub fn seeds(usual: Range<u64>) -> Result<Range<u64>> {
    let Ok(text) = std::env::var("GRANTREE_SEEDS") else { return Ok(usual) };
    let (start, end) = text.split_once("..").unwrap_or(("0", &text));
    match (start.parse(), end.parse()) {
        (Ok(start), Ok(end)) if start < end => Ok(start..end),
        _ => bail!("GRANTREE_SEEDS is `{text}`: give a count, or a range such as 7..8"),
    }
}

/// Written apart from the product's quoting, so that a fault there cannot hide itself.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Returns what the server accepted, as a script for psql.
pub async fn build(server: &Server, seed: u64) -> Result<String> {
    let mut estate = Estate {
        rng: Rng::with_seed(seed),
        major: server.major(),
        roles: Vec::new(),
        steps: Vec::new(),
        names_made: 0,
        odd_names_left: Vec::new(),
    };
    estate.add_roles();
    estate.add_memberships();
    estate.add_shared_objects();
    for database in DATABASES {
        estate.steps.push(Step::Connect(database));
        estate.fill_database();
    }

    let mut script = String::new();
    let mut connection = server.connect("postgres").await?;
    for step in &estate.steps {
        match step {
            Step::Connect(database) => {
                connection = server.connect(database).await?;
                script += &format!("\\connect {}\n", quoted(database));
            }
            Step::Required(sql) | Step::Optional(sql) => match connection.execute(AssertSqlSafe(&**sql)).await {
                Ok(_) => script += &format!("{sql};\n"),
                Err(sqlx::Error::Database(error))
                    if matches!(step, Step::Optional(_)) && error.code().as_deref() != Some("42601") => {}
                Err(error) => bail!("seed {seed} on PostgreSQL {} made `{sql}`: {error}", estate.major),
            },
        }
    }
    Ok(script)
}

impl Estate {
    fn run(&mut self, sql: String) {
        self.steps.push(Step::Required(sql));
    }

    fn attempt(&mut self, sql: String) {
        self.steps.push(Step::Optional(sql));
    }

    fn attempt_as(&mut self, role: &str, sql: &str) {
        self.attempt(format!("SET ROLE {role}; {sql}; RESET ROLE"));
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// `text` some of the time, and nothing otherwise.
    fn maybe(&mut self, percent: u32, text: &'static str) -> &'static str {
        if self.chance(percent) { text } else { "" }
    }

    fn role(&mut self) -> String {
        self.roles[self.rng.usize(..self.roles.len())].clone()
    }

    /// A name not given out since `reuse_odd_names`.
    fn name(&mut self, stem: &str) -> String {
        self.names_made += 1;
        let odd = if self.chance(40) { self.odd_names_left.pop() } else { None };
        odd.map_or(format!("{stem}{}", self.names_made), quoted)
    }

    fn reuse_odd_names(&mut self) {
        self.odd_names_left = ODD_NAMES.to_vec();
        self.rng.shuffle(&mut self.odd_names_left);
    }

    fn add_roles(&mut self) {
        self.run(format!("CREATE ROLE {ADMINISTRATOR} LOGIN CREATEROLE CREATEDB PASSWORD '{PASSWORD}'"));
        self.reuse_odd_names();
        for _ in 0..ROLES {
            let role = self.name("role");
            let attributes = [(50, " LOGIN"), (20, " NOINHERIT"), (6, " SUPERUSER"), (10, " BYPASSRLS")];
            let attributes = attributes.map(|(percent, attribute)| self.maybe(percent, attribute)).concat();
            self.run(format!("CREATE ROLE {role} PASSWORD '{PASSWORD}'{attributes}"));
            self.roles.push(role);
        }
    }

    fn add_memberships(&mut self) {
        let mut predefined = vec!["pg_read_all_data", "pg_write_all_data", "pg_monitor"];
        predefined.extend((self.major >= 17).then_some("pg_maintain"));
        for _ in 0..self.rng.usize(ROLES..ROLES * 2) {
            let role = if self.chance(15) { self.pick(&predefined).to_owned() } else { self.role() };
            let (member, options) = (self.role(), self.membership_options());
            let grantor = self.chance(25).then(|| self.role());
            self.attempt(format!("GRANT {role} TO {member}{options}"));
            if let Some(grantor) = grantor {
                let options = self.membership_options();
                self.attempt(format!("GRANT {role} TO {grantor} WITH ADMIN OPTION"));
                self.attempt_as(&grantor, &format!("GRANT {role} TO {member}{options}"));
            }
        }
        let (role, attribute) = (self.role(), self.pick(&["INHERIT", "NOINHERIT"]));
        self.run(format!("ALTER ROLE {role} {attribute}"));
    }

    fn membership_options(&mut self) -> String {
        if self.major >= 16 && self.chance(50) {
            format!(" WITH INHERIT {}, SET {}", self.chance(55), self.chance(55))
        } else {
            String::new()
        }
    }

    fn add_shared_objects(&mut self) {
        for database in DATABASES.map(quoted) {
            self.run(format!("CREATE DATABASE {database}"));
            if self.chance(50) {
                self.run(format!("REVOKE ALL ON DATABASE {database} FROM PUBLIC"));
            }
            self.hand_out("DATABASE", &database, &["CONNECT", "CREATE", "TEMPORARY"], 7);
            self.run(format!("GRANT CONNECT ON DATABASE {database} TO {ADMINISTRATOR}"));
        }
        let tablespace = self.name("space");
        self.run("SET allow_in_place_tablespaces = on".to_owned());
        self.run(format!("CREATE TABLESPACE {tablespace} LOCATION ''"));
        self.hand_out("TABLESPACE", &tablespace, &["CREATE"], 2);
        if self.major >= 15 {
            for parameter in ["work_mem", "log_statement", "shared_buffers", "\"DateStyle\"", "shop.region"] {
                self.scatter_grants("PARAMETER", parameter, &["SET", "ALTER SYSTEM"], 2);
            }
        }
    }
}
