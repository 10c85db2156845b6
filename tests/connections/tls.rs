//! Every sslmode and sort of certificate, against real servers.

use std::path::PathBuf;

use grantree_remote::connect::{ConnectError, Connector, Failure, Security};
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server};
use sqlx::Executor;
use tempfile::TempDir;

use crate::certificates::{Authority, Identity, describing, expired};
use crate::support::{ask, assert_fails, environment, private_file, quoted};

const HBA: &str = "
hostssl   all encrypted 127.0.0.1/32 trust
hostnossl all plain     127.0.0.1/32 trust
hostssl   all holder    127.0.0.1/32 cert
host      all postgres  127.0.0.1/32 scram-sha-256";

struct Bench {
    server: Server,
    home: TempDir,
}

impl Bench {
    /// The server trusts client certificates from `authority`, which the client has as `ca.crt`.
    async fn serving(identity: Identity, authority: &Authority) -> Self {
        let builder = Server::builder(DEFAULT_MAJOR).conf("ssl = on\nssl_ca_file = 'ca.crt'").hba(HBA);
        let builder = builder.file("server.crt", identity.certificate).file("server.key", identity.key);
        let server = builder.file("ca.crt", authority.pem()).start().await.unwrap();
        let roles = "CREATE ROLE encrypted LOGIN; CREATE ROLE plain LOGIN; CREATE ROLE holder LOGIN";
        server.run("postgres", roles).await.unwrap();
        let bench = Self { server, home: tempfile::tempdir().unwrap() };
        bench.file("ca.crt", &authority.pem());
        bench
    }

    async fn usual() -> (Self, Authority) {
        let authority = Authority::root(describing("Test CA", &[]));
        let identity = authority.issue(describing("ignored.test", &["db.test", "*.pool.test", "127.0.0.1"]));
        (Self::serving(identity, &authority).await, authority)
    }

    fn file(&self, name: &str, contents: &str) -> PathBuf {
        private_file(self.home.path(), name, contents)
    }

    fn trusting(&self, name: &str) -> String {
        format!("sslrootcert={}", quoted(&self.home.path().join(name)))
    }

    fn presenting(&self, identity: &Identity) -> String {
        let (certificate, key) =
            (self.file("client.crt", &identity.certificate), self.file("client.key", &identity.key));
        format!("user=holder sslmode=require sslcert={} sslkey={}", quoted(&certificate), quoted(&key))
    }

    /// Whatever the host is called, `hostaddr` leads to the test's server.
    fn settings(&self, pairs: &str) -> String {
        let port = self.server.port();
        format!(
            "host=db.test hostaddr=127.0.0.1 port={port} dbname=postgres user=encrypted password={PASSWORD} {pairs}"
        )
    }

    async fn connect(&self, pairs: &str) -> Result<Security, ConnectError> {
        let connector = Connector::parse_in(&self.settings(pairs), &environment(self.home.path(), &[]))?;
        let security = connector.probe().await?.security;
        let encrypted = ask(&connector, "SELECT ssl::text FROM pg_stat_ssl WHERE pid = pg_backend_pid()").await?;
        assert_eq!(encrypted == "true", security != Security::Unencrypted);
        Ok(security)
    }

    async fn verify_full(&self, pairs: &str) -> Result<Security, ConnectError> {
        self.connect(&format!("sslmode=verify-full {} {pairs}", self.trusting("ca.crt"))).await
    }
}

#[tokio::test]
async fn the_weaker_modes_fall_back_as_in_libpq() {
    use Security::{Encrypted, Unencrypted};
    let (bench, _) = Bench::usual().await;
    for (mode, expected) in [
        ("disable", [Ok(Unencrypted), Err(Failure::HostRules), Ok(Unencrypted)]),
        ("allow", [Ok(Unencrypted), Ok(Encrypted), Ok(Unencrypted)]),
        ("prefer", [Ok(Encrypted), Ok(Encrypted), Ok(Unencrypted)]),
        ("require", [Ok(Encrypted), Ok(Encrypted), Err(Failure::HostRules)]),
    ] {
        for (user, expected) in ["postgres", "encrypted", "plain"].into_iter().zip(expected) {
            let outcome = bench.connect(&format!("sslmode={mode} user={user}")).await;
            assert_eq!(outcome.map_err(|error| error.kind), expected, "{mode} as {user}");
        }
    }
    assert_fails(bench.connect("user=postgres password=wrong").await, Failure::WrongPassword, "did not accept");
    assert_eq!(bench.server.log().matches("password authentication failed").count(), 1);
}

#[tokio::test]
async fn a_root_certificate_is_the_only_one_trusted_in_every_mode() {
    let (bench, authority) = Bench::usual().await;
    bench.file("stranger.crt", &Authority::root(describing("Stranger", &[])).pem());
    bench.file("namesake.crt", &Authority::root(describing("Test CA", &[])).pem());
    bench.file("junk.crt", "not a certificate");

    for (mode, security) in [
        ("prefer", Security::AuthorityChecked),
        ("require", Security::AuthorityChecked),
        ("verify-ca", Security::AuthorityChecked),
        ("verify-full", Security::NameChecked),
    ] {
        let with = async |file| bench.connect(&format!("sslmode={mode} {}", bench.trusting(file))).await;
        assert_eq!(with("ca.crt").await, Ok(security));
        assert_fails(with("stranger.crt").await, Failure::ServerCertificate, "was not issued by");
        assert_fails(with("namesake.crt").await, Failure::ServerCertificate, "was not issued by");
        assert_fails(with("absent.crt").await, Failure::Settings, "does not exist");
        assert_fails(with("junk.crt").await, Failure::Settings, "not a certificate");
    }
    let could_go_plain = format!("user=postgres sslmode=prefer {}", bench.trusting("stranger.crt"));
    assert_fails(bench.connect(&could_go_plain).await, Failure::ServerCertificate, "was not issued by");
    assert_fails(bench.connect("sslmode=verify-ca").await, Failure::Settings, "no CA certificate");
    assert_fails(bench.connect("sslrootcert=system").await, Failure::ServerCertificate, "the system's");

    let directory = if cfg!(windows) { "postgresql" } else { ".postgresql" };
    bench.file(&format!("{directory}/root.crt"), &format!("\u{feff}{}", authority.pem()));
    assert_eq!(bench.connect("sslmode=require").await, Ok(Security::AuthorityChecked));
    bench.file(&format!("{directory}/root.crl"), "");
    assert_fails(bench.connect("sslmode=require").await, Failure::Settings, "revocation list");
}

#[tokio::test]
async fn only_verify_full_checks_the_name() {
    let (bench, _) = Bench::usual().await;
    for host in ["DB.test", "a.pool.test", "127.0.0.1"] {
        assert_eq!(bench.verify_full(&format!("host={host}")).await, Ok(Security::NameChecked));
    }
    for host in ["other.test", "a.b.pool.test", "ignored.test", "127.0.0.2"] {
        let words = format!("is for `db.test`, `*.pool.test`, `127.0.0.1`, not `{host}`");
        assert_fails(bench.verify_full(&format!("host={host}")).await, Failure::ServerCertificate, &words);
    }
    assert_eq!(bench.verify_full("host=other.test sslmode=verify-ca").await, Ok(Security::AuthorityChecked));
}

#[tokio::test]
async fn channel_binding_direct_tls_and_both_versions_work() {
    let (bench, _) = Bench::usual().await;
    for pairs in ["sslnegotiation=direct", "ssl_max_protocol_version=TLSv1.2", "ssl_min_protocol_version=TLSv1.3"] {
        let bound = bench.verify_full(&format!("user=postgres channel_binding=require {pairs}")).await;
        assert_eq!(bound, Ok(Security::NameChecked), "{pairs}");
    }
    assert_eq!(bench.verify_full("user=postgres channel_binding=disable sslsni=0").await, Ok(Security::NameChecked));
    assert_fails(bench.verify_full("channel_binding=require").await, Failure::Refused, "needs SCRAM over TLS");
}

#[tokio::test]
async fn certificates_that_browsers_refuse_and_libpq_accepts_are_checked() {
    let authority = Authority::root(describing("Test CA", &[]));
    let own_root = Authority::root(describing("db.test", &[]));
    for (identity, authority, namesake) in [
        (own_root.identity(), &own_root, "db.test"),
        (authority.issue(describing("db.test", &[])), &authority, "Test CA"),
        (authority.issue_version_1("db.test"), &authority, "Test CA"),
    ] {
        let bench = Bench::serving(identity, authority).await;
        assert_eq!(bench.verify_full("").await, Ok(Security::NameChecked));
        assert_eq!(bench.verify_full("ssl_max_protocol_version=TLSv1.2").await, Ok(Security::NameChecked));
        assert_fails(bench.verify_full("host=other.test").await, Failure::ServerCertificate, "is for `db.test`");
        bench.file("ca.crt", &Authority::root(describing(namesake, &[])).pem());
        assert_fails(bench.verify_full("").await, Failure::ServerCertificate, "was not issued by");
    }
}

#[tokio::test]
async fn a_cancel_request_goes_only_to_a_server_that_passes_the_same_checks() {
    let (bench, _) = Bench::usual().await;
    let settings = bench.settings(&format!("user=postgres sslmode=verify-full {}", bench.trusting("ca.crt")));
    let connector = Connector::parse_in(&settings, &environment(bench.home.path(), &[])).unwrap();
    let (mut holder, mut watcher) =
        (bench.server.connect("postgres").await.unwrap(), bench.server.connect("postgres").await.unwrap());
    holder.execute("BEGIN; LOCK pg_default_acl").await.unwrap();
    let mut is_blocked = async || -> bool {
        let query = sqlx::query_scalar("SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted)");
        query.fetch_one(&mut watcher).await.unwrap()
    };
    for is_trusted in [true, false] {
        tokio::select! {
            read = grantree_remote::read(&connector, &|_| {}) => panic!("it was not held up: {:?}", read.err()),
            () = async { while !is_blocked().await {} } => {
                if !is_trusted {
                    bench.file("ca.crt", &Authority::root(describing("Test CA", &[])).pem());
                }
            }
        }
        connector.patience().idle().await;
        while is_trusted && is_blocked().await {}
    }
    assert!(is_blocked().await, "the key went to a server that was not trusted");
}

#[tokio::test]
async fn a_chain_must_end_in_a_current_root() {
    let root = Authority::root(describing("Test CA", &[]));
    let middle = root.intermediate(describing("Middle CA", &[]));
    let bench = Bench::serving(middle.issue(describing("db", &["db.test"])), &root).await;
    assert_fails(bench.verify_full("").await, Failure::ServerCertificate, "was not issued by");
    bench.file("ca.crt", &middle.pem());
    assert_fails(bench.verify_full("").await, Failure::Settings, "no root certificate");
    bench.file("ca.crt", &(middle.pem() + &root.pem()));
    assert_eq!(bench.verify_full("").await, Ok(Security::NameChecked));

    let bench = Bench::serving(root.issue(expired(describing("db", &["db.test"]))), &root).await;
    assert_fails(bench.verify_full("").await, Failure::ServerCertificate, "expired on 2020-01-02");
    assert_eq!(bench.connect("sslmode=require").await, Ok(Security::Encrypted));

    let lapsed = Authority::root(expired(describing("Old CA", &[])));
    let bench = Bench::serving(lapsed.issue(describing("db", &["db.test"])), &lapsed).await;
    assert_fails(bench.verify_full("").await, Failure::ServerCertificate, "has expired");
}

#[tokio::test]
async fn a_client_certificate_signs_in_and_a_bad_one_says_why() {
    let (bench, authority) = Bench::usual().await;
    let with = async |identity: &Identity| bench.connect(&bench.presenting(identity)).await;
    let good = authority.issue(describing("holder", &[]));
    assert_eq!(with(&good).await, Ok(Security::Encrypted));
    assert_eq!(with(&authority.issue_version_1("holder")).await, Ok(Security::Encrypted));

    assert_fails(bench.connect("user=holder").await, Failure::ClientCertificate, "wants a client certificate");
    let stranger = Authority::root(describing("Stranger", &[])).issue(describing("holder", &[]));
    assert_fails(with(&stranger).await, Failure::ClientCertificate, "does not trust your client certificate");
    assert_fails(
        with(&authority.issue(expired(describing("holder", &[])))).await,
        Failure::ClientCertificate,
        "has expired",
    );
    assert_fails(with(&authority.issue(describing("other", &[]))).await, Failure::Refused, "that you are `holder`");

    let keyed = |key: String| Identity { certificate: good.certificate.clone(), key };
    assert_fails(with(&keyed(stranger.key)).await, Failure::Settings, "does not belong");
    assert_fails(
        with(&keyed(good.key.replace("PRIVATE", "ENCRYPTED PRIVATE"))).await,
        Failure::Settings,
        "is encrypted",
    );
    assert_fails(with(&keyed(String::new())).await, Failure::Settings, "not a private key");

    #[cfg(unix)]
    {
        bench.file(".postgresql/postgresql.crt", &good.certificate);
        let key = bench.file(".postgresql/postgresql.key", &good.key);
        assert_eq!(bench.connect("user=holder").await, Ok(Security::Encrypted));
        assert_fails(bench.connect("user=holder sslcertmode=disable").await, Failure::ClientCertificate, "wants a");
        crate::support::set_mode(&key, 0o644);
        assert_fails(bench.connect("user=holder").await, Failure::Settings, "open to other users");
    }
}

#[tokio::test]
async fn each_mode_authority_name_and_client_certificate_ends_as_it_does_for_psql() {
    let (bench, authority) = Bench::usual().await;
    let stranger = Authority::root(describing("Stranger", &[]));
    bench.file("stranger.crt", &stranger.pem());
    let (roots, mut connected) = ([String::new(), bench.trusting("ca.crt"), bench.trusting("stranger.crt")], 0);
    for client in [None, Some(&authority), Some(&stranger)] {
        let client = client.map_or(String::new(), |issuer| bench.presenting(&issuer.issue(describing("holder", &[]))));
        for mode in ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] {
            for (root, host) in roots.iter().flat_map(|root| ["db.test", "other.test"].map(|host| (root, host))) {
                let pairs = format!("{client} sslmode={mode} {root} host={host}");
                let mut psql = std::process::Command::new(bench.server.program("psql"));
                psql.env_clear().env("HOME", bench.home.path()).args(["-Xw", "-c", "", &bench.settings(&pairs)]);
                let (theirs, ours) = (psql.output().unwrap(), bench.connect(&pairs).await);
                assert_eq!(ours.is_ok(), theirs.status.success(), "{pairs}: {ours:?}, and psql: {theirs:?}");
                connected += usize::from(ours.is_ok());
            }
        }
    }
    assert!((20..60).contains(&connected), "{connected}");
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn through_ssh_the_databases_own_name_is_verified_and_a_dropped_tunnel_comes_back() {
    let ((bench, _), bastion) = (Bench::usual().await, grantree_testbed::Bastion::start().await.unwrap());
    let environment = environment(bench.home.path(), &[("GRANTREE_SSH", bastion.ssh().to_str().unwrap())]);
    let to = |host: &str| {
        let pairs = format!("host={host} ssh=bastion sslmode=verify-full {}", bench.trusting("ca.crt"));
        Connector::parse_in(&bench.settings(&pairs), &environment).unwrap()
    };
    assert_fails(to("other.test").probe().await, Failure::ServerCertificate, "other.test");
    assert_eq!(to("db.test").probe().await.unwrap().security, Security::NameChecked);

    let (mut reader, _) = grantree_remote::Reader::open(to("db.test"), &|_| {}).await.unwrap();
    bastion.drop_tunnels().unwrap();
    bench.server.run("postgres", "CREATE ROLE newcomer").await.unwrap();
    assert!(reader.poll().await.is_err());
    let catalog = reader.poll().await.unwrap().unwrap();
    assert!(catalog.roles.iter().any(|role| role.name == "newcomer"));
}
