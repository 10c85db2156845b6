//! The server under test, by its own account: none of Grantree's code is used here.

use std::collections::BTreeSet;

use grantree_testbed::estate::quoted;
use grantree_testbed::materialize::{Client, ROOT, StandIn};
use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgDatabaseError};
use tokio::sync::{Mutex, MutexGuard};

/// `dev` makes things without being a superuser. The other four have only what PUBLIC has.
const GROUND: &str = "
    CREATE ROLE dev; CREATE ROLE ann; CREATE ROLE bo; CREATE ROLE team; CREATE ROLE org;
    GRANT CREATEROLE, CREATEDB, CREATECLUSTER ON SYSTEM TO dev;
    GRANT USAGE, CREATE ON DATABASE materialize TO dev;
    GRANT USAGE, CREATE ON SCHEMA materialize.public TO dev;
    GRANT USAGE, CREATE ON CLUSTER quickstart TO dev;
";

/// One of each kind that takes a privilege, for `dev` to make.
pub const EVERY_KIND: &str = "
    CREATE DATABASE shop; CREATE SCHEMA shop.sales;
    CREATE CLUSTER batch (SIZE = '25cc', REPLICATION FACTOR = 0);
    CREATE TABLE shop.sales.orders (n int);
    CREATE VIEW shop.sales.recent AS SELECT n FROM shop.sales.orders;
    CREATE MATERIALIZED VIEW shop.sales.totals AS SELECT n FROM shop.sales.recent;
    CREATE INDEX by_n ON shop.sales.recent (n);
    CREATE SOURCE shop.sales.clicks IN CLUSTER quickstart FROM WEBHOOK BODY FORMAT JSON;
    CREATE SECRET shop.sales.token AS 'x';
    CREATE TYPE shop.sales.tags AS LIST (ELEMENT TYPE = text);
    CREATE CONNECTION shop.sales.bastion TO SSH TUNNEL (HOST 'localhost', USER 'nobody', PORT 22) WITH (VALIDATE = false);
    \\connect mz_system
    CREATE NETWORK POLICY office (RULES (here (action = 'allow', direction = 'ingress', address = '127.0.0.1/32')));
";

/// The only port on which `mz_system` may sign in without a password.
const INTERNAL_PORT: u16 = 6877;
const DISPOSABLE: &str = "wiped by every Grantree test";

static REAL_SERVER: Mutex<()> = Mutex::const_new(());

pub type State = BTreeSet<String>;

pub enum Region {
    StandIn(StandIn),
    Real { options: Box<PgConnectOptions>, _turn: MutexGuard<'static, ()> },
}

impl Region {
    /// The real server, if one is named.
    pub async fn fresh() -> Self {
        let Ok(url) = std::env::var("GRANTREE_TEST_MATERIALIZE_URL") else { return Self::stand_in().await };
        let region = Self::Real { options: Box::new(url.parse().unwrap()), _turn: REAL_SERVER.lock().await };
        region.wipe().await.unwrap();
        region
    }

    /// For tests that need the switches.
    pub async fn stand_in() -> Self {
        let region = Self::StandIn(StandIn::start().await.unwrap());
        region.run(ROOT, GROUND).await;
        region
    }

    pub fn switches(&self) -> &StandIn {
        let Self::StandIn(stand_in) = self else { panic!("a real server has no switches") };
        stand_in
    }

    pub fn url(&self, user: &str) -> String {
        match self {
            Self::StandIn(stand_in) => stand_in.url(user),
            Self::Real { options, .. } => {
                let port = if user == ROOT { INTERNAL_PORT } else { options.get_port() };
                let mut url = options.clone().username(user).port(port).database("materialize").to_url_lossy();
                url.set_query(None);
                url.into()
            }
        }
    }

    pub async fn connect(&self, user: &str) -> Client {
        Client::connect(&self.url(user)).await.unwrap()
    }

    pub async fn run(&self, user: &str, script: &str) {
        Client::run_script(user, script, |user| self.url(user)).await.unwrap();
    }

    pub async fn rows(&self, sql: &str) -> Vec<String> {
        self.connect(ROOT).await.rows(sql).await.unwrap()
    }

    pub async fn state(&self) -> State {
        self.rows(include_str!("state.sql")).await.into_iter().collect()
    }

    /// Back to the common ground. It refuses a server that holds anything which these tests did not put there.
    pub async fn wipe(&self) -> Result<(), &'static str> {
        let names = async |sql| self.rows(sql).await.iter().map(|name| quoted(name)).collect::<Vec<_>>();
        let roles = names("SELECT name FROM mz_roles WHERE id LIKE 'u%'").await;
        let is_new = roles.iter().all(|role| role == "\"materialize\"")
            && self.rows("SELECT id FROM mz_objects WHERE id LIKE 'u%'").await.is_empty();
        let comments = self.rows("SELECT comment FROM mz_internal.mz_comments WHERE object_type = 'cluster'").await;
        if !is_new && !comments.iter().any(|comment| comment == DISPOSABLE) {
            return Err("this server has roles or objects of its own, which the tests would destroy");
        }
        let mut script = format!("COMMENT ON CLUSTER quickstart IS '{DISPOSABLE}';");
        for (kind, sql, ending) in [
            ("DATABASE", "SELECT name FROM mz_databases", "CASCADE"),
            ("CLUSTER", "SELECT name FROM mz_clusters WHERE id LIKE 'u%' AND name <> 'quickstart'", "CASCADE"),
            ("NETWORK POLICY", "SELECT name FROM mz_internal.mz_network_policies WHERE name <> 'default'", ""),
        ] {
            script.extend(names(sql).await.iter().map(|name| format!("DROP {kind} {name} {ending};")));
        }
        script.extend(roles.iter().map(|role| format!("DROP OWNED BY {role} CASCADE; DROP ROLE {role};")));
        for kinds in ["TABLES", "SECRETS", "CONNECTIONS", "SCHEMAS", "DATABASES", "CLUSTERS"] {
            script += &format!("ALTER DEFAULT PRIVILEGES FOR ALL ROLES REVOKE ALL ON {kinds} FROM PUBLIC;");
        }
        script += "ALTER DEFAULT PRIVILEGES FOR ALL ROLES GRANT USAGE ON TYPES TO PUBLIC;
            ALTER SYSTEM SET enable_rbac_checks = true;
            REVOKE ALL ON SYSTEM FROM PUBLIC;
            REVOKE CREATE ON CLUSTER quickstart FROM PUBLIC; GRANT USAGE ON CLUSTER quickstart TO PUBLIC;
            CREATE DATABASE materialize; GRANT USAGE ON DATABASE materialize TO PUBLIC;";
        self.run(ROOT, &(script + GROUND)).await;
        Ok(())
    }
}

impl Drop for Region {
    /// Whatever the test was about, Materialize's parser must have accepted all that Grantree sent.
    fn drop(&mut self) {
        if let (Self::StandIn(stand_in), false) = (&*self, std::thread::panicking()) {
            let mut unparsed = stand_in.log();
            unparsed.retain(|received| received.application == "grantree" && received.kind.is_none());
            assert!(unparsed.is_empty(), "{unparsed:#?}");
        }
    }
}

/// `CODE message`, and the detail on a further line. Empty if the statement succeeds.
pub async fn refusal(client: &mut Client, sql: &str) -> String {
    let Err(error) = client.rows(sql).await else { return String::new() };
    let error: &PgDatabaseError = error.as_database_error().unwrap().downcast_ref();
    format!("{} {}\n{}", error.code(), error.message(), error.detail().unwrap_or_default())
}

pub async fn assert_refused(client: &mut Client, sql: &str, beginning: &str) {
    let found = refusal(client, sql).await;
    assert!(found.starts_with(beginning), "{sql}\nexpected: {beginning}\nfound: {found}");
}

pub fn assert_same(expected: &State, found: &State, context: &str) {
    let (missing, extra): (Vec<_>, Vec<_>) =
        (expected.difference(found).collect(), found.difference(expected).collect());
    assert!(missing.is_empty() && extra.is_empty(), "{context}\nmissing: {missing:#?}\nextra: {extra:#?}");
}
