//! The program is killed, its disk fills up, and its store is damaged.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use grantree_testbed::relay::{COMMIT, Moment, Relay};
use grantree_testbed::{DEFAULT_MAJOR, Server, built_program};

use crate::changing::is;
use crate::program::{Ran, Shop, outcomes};

const KILLS: u64 = 50;

async fn is_in(shop: &Shop, database: &str, condition: &str) -> bool {
    let query = sqlx::query_scalar(sqlx::AssertSqlSafe(format!("SELECT {condition}")));
    query.fetch_one(&mut shop.server.connect(database).await.unwrap()).await.unwrap()
}

#[tokio::test]
async fn killed_at_fifty_points_of_an_apply_the_next_start_tells_the_truth() {
    let server = Server::builder(DEFAULT_MAJOR).hba("host all all 127.0.0.1/32 trust").start().await.unwrap();
    let setup =
        "CREATE ROLE heir; CREATE TABLE t (); CREATE DATABASE shop; ALTER DATABASE template1 ALLOW_CONNECTIONS false;
\\connect shop
CREATE TABLE t ();";
    server.run_script(setup).await.unwrap();
    let shop = Shop { server, home: tempfile::tempdir().unwrap() };
    let relay = Relay::to(&shop.server).await.unwrap();
    let url = relay.instead_of(&shop.url());
    let start = async |role: &str| {
        shop.server.run("shop", &format!("CREATE ROLE {role}; ALTER TABLE t OWNER TO {role}")).await.unwrap();
        shop.server.run("postgres", &format!("ALTER TABLE t OWNER TO {role}")).await.unwrap();
        let mut command = shop.command(&["drop-role", &url, role, "--reassign-to", "heir", "--apply"]);
        command.stdout(Stdio::null()).stderr(Stdio::null());
        tokio::process::Command::from(command)
    };
    assert!(start("rehearsal").await.status().await.unwrap().success());
    let sent = relay.sent();
    // From just before the intent is written to the hanging up after the last COMMIT.
    let first = sent.iter().position(|message| message.contains("pg_shdepend JOIN pg_database")).unwrap() - 8;
    let last = sent.iter().rposition(|message| message == COMMIT).unwrap() + 1;
    let commits: Vec<usize> = (0..sent.len()).filter(|&at| sent[at] == COMMIT).collect();

    let (mut entries, mut seen) = (1, Vec::new());
    for seed in 0..KILLS {
        let (mut random, role) = (fastrand::Rng::with_seed(seed), format!("leaver{seed}"));
        let near_a_commit = random.choice(&commits).unwrap() + random.usize(..3) - 1;
        let point = if seed % 2 == 0 { near_a_commit } else { random.usize(first..=last) };
        let moment = if random.bool() { Moment::BeforeTheServerHears } else { Moment::BeforeTheClientHears };
        let mut command = start(&role).await;
        let stopped = relay.trap(moment, move |at, _| at == point);
        let mut running = command.spawn().unwrap();
        let stopped = tokio::time::timeout(Duration::from_secs(120), stopped).await.unwrap().unwrap();
        // Between two messages it writes to its store, and may be killed in that too.
        let held = if random.u8(..3) == 0 {
            stopped.go_on();
            tokio::time::sleep(Duration::from_micros(random.u64(..4000))).await;
            None
        } else {
            Some(stopped)
        };
        running.kill().await.unwrap();
        drop(held);
        while is(&shop, "EXISTS (SELECT FROM pg_stat_activity WHERE client_addr IS NOT NULL)").await {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }

        let handed_over = "(SELECT relowner = 'heir'::regrole FROM pg_class WHERE relname = 't')";
        let has_begun = is_in(&shop, "shop", handed_over).await || is_in(&shop, "postgres", handed_over).await;
        let is_gone = is(&shop, &format!("to_regrole('{role}') IS NULL")).await;
        let truth = if is_gone {
            "applied"
        } else if has_begun {
            "partial"
        } else {
            "failed"
        };
        let mut log = shop.command(&["log", &url, "--format", "json"]);
        let log = tokio::task::spawn_blocking(move || Ran::of(&mut log)).await.unwrap();
        let told = outcomes(&log);
        let latest = if told.len() > entries { told[0].as_str() } else { "never begun" };
        assert!(
            latest == truth || (latest, truth) == ("never begun", "failed"),
            "seed {seed}: {latest}, and it is {truth}"
        );
        seen.push(latest.to_owned());
        entries = told.len();
    }
    assert!(["failed", "partial", "applied"].iter().all(|outcome| seen.iter().any(|it| it == outcome)), "{seen:?}");
}

/// A real file system of 1 MiB over the store's directory, in a mount namespace that only Grantree is sent into.
struct SmallDisk {
    holder: Child,
    directory: PathBuf,
}

impl SmallDisk {
    fn under(shop: &Shop) -> Self {
        let directory = shop.home.path().join("store");
        fs::create_dir(&directory).unwrap();
        let script = r#"mount -t tmpfs -o size=1m none "$1" && echo mounted && read -r _"#;
        let mut unshare = Command::new("unshare");
        unshare.args(["--user", "--map-root-user", "--mount", "sh", "-c", script, "sh"]).arg(&directory);
        let mut holder = unshare.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let said = BufReader::new(holder.stdout.as_mut().unwrap()).lines().next();
        assert!(said.is_some(), "this test needs user namespaces, which this system does not allow");
        Self { holder, directory }
    }

    /// A file on it, as seen from outside.
    fn file(&self, name: &str) -> PathBuf {
        format!("/proc/{}/root{}/{name}", self.holder.id(), self.directory.display()).into()
    }

    fn fill(&self) {
        assert_eq!(
            fs::write(self.file("ballast"), vec![1; 2 << 20]).unwrap_err().kind(),
            std::io::ErrorKind::StorageFull
        );
    }

    fn free(&self) {
        fs::remove_file(self.file("ballast")).unwrap();
    }

    async fn run(&self, arguments: &[&str]) -> Ran {
        let mut command = Command::new("nsenter");
        command.args(["--target", &self.holder.id().to_string(), "--user", "--mount", "--preserve-credentials"]);
        command.arg(built_program("grantree").unwrap()).args(arguments).env("GRANTREE_HOME", &self.directory);
        tokio::task::spawn_blocking(move || Ran::of(&mut command)).await.unwrap()
    }
}

impl Drop for SmallDisk {
    fn drop(&mut self) {
        // It ends when its input does.
        self.holder.wait().unwrap();
    }
}

#[tokio::test]
async fn on_a_full_disk_nothing_is_changed_unrecorded_and_no_file_is_cut_short() {
    let shop = Shop::start().await;
    let (disk, relay) = (SmallDisk::under(&shop), Relay::to(&shop.server).await.unwrap());
    let url = relay.instead_of(&shop.url());
    let says_so = |ran: Ran| assert!(ran.status == 2 && ran.err.contains(" is full"), "{}: {}", ran.status, ran.err);
    let create = async |role: &str| disk.run(&["create-role", &url, role, "--apply"]).await;
    disk.fill();
    says_so(create("with_no_store").await);
    disk.free();
    assert_eq!(create("first").await.status, 0);
    let snapshot = disk.directory.join("kept.grantree").display().to_string();
    fs::write(disk.file("kept.grantree"), "earlier").unwrap();
    disk.fill();
    says_so(create("with_a_store").await);
    says_so(disk.run(&["snapshot", &url, "-o", &snapshot]).await);
    assert_eq!(fs::read_to_string(disk.file("kept.grantree")).unwrap(), "earlier");
    assert_eq!(disk.run(&["roles", &url]).await.status, 0);
    disk.free();

    for (role, words) in [("before_commit", "CREATE ROLE"), ("at_commit", COMMIT)] {
        let stopped = relay.trap(Moment::BeforeTheServerHears, move |_, message| message.contains(words));
        let filling = async {
            let stopped = stopped.await.unwrap();
            disk.fill();
            stopped.go_on();
        };
        let ran = tokio::join!(create(role), filling).0;
        assert!(
            ran.err.contains(" is full") && (ran.status == 0) == (words == COMMIT),
            "{role}, {}: {}",
            ran.status,
            ran.err
        );
        disk.free();
    }
    assert_eq!(outcomes(&disk.run(&["log", &url, "--format", "json"]).await), ["applied", "failed", "applied"]);
    let made = "ARRAY(SELECT rolname::text FROM pg_roles WHERE rolname ~ 'first|store|commit' ORDER BY 1)";
    assert!(is(&shop, &format!("{made} = '{{at_commit,first}}'")).await);
}

#[tokio::test]
async fn a_damaged_store_is_set_aside_and_spoken_of_until_it_is_dealt_with() {
    let shop = Shop::start().await;
    let (store, aside) =
        (shop.home.path().join("store/grantree.db"), shop.home.path().join("store/grantree-damaged-1.db"));
    assert_eq!(shop.run("assign", &["bo", "team", "--for", "8h", "--apply"]).status, 0);
    assert_eq!(shop.run("team-schema", &["--apply"]).status, 0);
    for (role, damaged) in [("new", fs::read(&store).unwrap()[..5000].to_vec()), ("newer", Vec::new())] {
        fs::write(&store, &damaged).unwrap();
        for (command, flags) in [
            ("expire", &["--apply"][..]),
            ("expire", &["--apply"]),
            ("timed", &[]),
            ("log", &["--everyone"]),
            ("log", &[]),
        ] {
            let ran = shop.run(command, flags);
            assert!(ran.err.contains("has been set aside as") && ran.err.contains("will not expire"), "{}", ran.err);
            assert_eq!(ran.status, 2, "{command}: {}", ran.err);
        }
        assert_eq!(shop.run("create-role", &[role, "--apply"]).status, 0);
        assert_eq!(fs::read(&aside).unwrap(), damaged);
        fs::remove_file(&aside).unwrap();
        assert_eq!(shop.run("expire", &["--apply"]).status, 0);
    }
    let log = shop.run("log", &["--format", "json"]);
    assert_eq!((outcomes(&log), log.err.as_str()), (vec!["applied".to_owned()], ""));
}
