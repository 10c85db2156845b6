//! The command waits aloud, gives up, and can be interrupted.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use grantree_testbed::Server;
use grantree_testbed::relay::{COMMIT, Moment, Relay};
use sqlx::Executor;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::process::{Child, ChildStderr};

use crate::changing::is;
use crate::program::outcomes;
use crate::program::{Ran, Shop};

/// A command that is running. It is killed when dropped.
struct Running {
    child: Child,
    errors: BufReader<ChildStderr>,
}

impl Running {
    fn start(mut command: Command) -> Self {
        command.stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = tokio::process::Command::from(command).kill_on_drop(true).spawn().unwrap();
        Self { errors: BufReader::new(child.stderr.take().unwrap()), child }
    }

    async fn until_it_says(&mut self, words: &str) {
        let mut said = String::new();
        while !said.contains(words) {
            assert!(self.errors.read_line(&mut said).await.unwrap() > 0, "it ended without `{words}`: {said}");
        }
    }

    fn press_ctrl_c(&self) {
        let kill = format!("kill -INT {}", self.child.id().unwrap());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    async fn end(mut self) -> Ran {
        let mut err = String::new();
        self.errors.read_to_string(&mut err).await.unwrap();
        let status = self.child.wait().await.unwrap();
        // As a shell reports it.
        Ran { status: status.code().or(status.signal().map(|signal| 128 + signal)).unwrap(), out: String::new(), err }
    }
}

async fn until(shop: &Shop, condition: &str) {
    let comes_true = async {
        while !is(shop, condition).await {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    };
    assert!(tokio::time::timeout(Duration::from_secs(60), comes_true).await.is_ok(), "never true: {condition}");
}

#[track_caller]
fn assert_ended(ran: &Ran, status: i32, words: &str) {
    assert!(ran.status == status && ran.err.contains(words), "{}: {}", ran.status, ran.err);
}

#[tokio::test]
async fn a_read_that_is_held_up_says_so_and_ends_at_the_limit_or_at_ctrl_c() {
    const IS_BLOCKED: &str = "EXISTS (SELECT FROM pg_locks WHERE NOT granted)";
    let shop = Shop::start().await;
    let mut holder = shop.server.connect("shop").await.unwrap();
    holder.execute("BEGIN; LOCK pg_default_acl").await.unwrap();

    let mut reading = Running::start(shop.command(&["roles", &shop.url()]));
    reading.until_it_says("to list what database `shop` holds; giving up after 60 s without progress.").await;
    reading.press_ctrl_c();
    assert_eq!(reading.end().await.status, 130);
    until(&shop, &format!("NOT {IS_BLOCKED}")).await;

    let with = |variable: &str, flags: &[&str]| {
        Ran::of(shop.command(&["roles", &shop.url()]).args(flags).env("GRANTREE_TIMEOUT", variable))
    };
    assert_ended(&with("1", &[]), 2, "after 1 s without progress");
    assert_ended(&with("1", &["--timeout", "2"]), 2, "after 2 s without progress");
    assert_ended(&with("soon", &[]), 2, "GRANTREE_TIMEOUT");
    until(&shop, &format!("NOT {IS_BLOCKED}")).await;
}

#[tokio::test]
async fn a_slow_grant_is_cancelled_on_the_server_at_ctrl_c_and_at_the_limit() {
    const IS_RUNNING: &str = "EXISTS (SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep')";
    let shop = Shop::start().await;
    let slow = "CREATE FUNCTION slow() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(600); END';
        CREATE EVENT TRIGGER slow ON ddl_command_end WHEN TAG IN ('GRANT') EXECUTE FUNCTION slow()";
    shop.server.run("shop", slow).await.unwrap();
    let grant = || shop.command(&["grant", &shop.url(), "bo", "INSERT", "table", "hr.people", "--apply"]);

    let granting = Running::start(grant());
    until(&shop, IS_RUNNING).await;
    granting.press_ctrl_c();
    assert_ended(&granting.end().await, 2, "Nothing was changed.");
    until(&shop, &format!("NOT {IS_RUNNING}")).await;

    let ran = Ran::of(grant().args(["--timeout", "2"]));
    assert_ended(&ran, 2, "to run `GRANT INSERT ON TABLE hr.people TO bo`, after 2 s");
    until(&shop, &format!("NOT {IS_RUNNING}")).await;
    assert!(is(&shop, "NOT has_table_privilege('bo', 'hr.people', 'INSERT')").await);
    assert_eq!(outcomes(&shop.run("log", &["--format", "json"])), ["failed", "cancelled"]);
}

#[tokio::test]
async fn a_commit_that_is_not_answered_is_left_at_a_second_ctrl_c_or_at_the_limit_and_settled_later() {
    let shop = Shop::start().await;
    let relay = Relay::to(&shop.server).await.unwrap();
    let url = relay.instead_of(&shop.url());
    let unanswered = || relay.trap(Moment::BeforeTheClientHears, |_, message| message == COMMIT);

    let (stopped, mut creating) = (unanswered(), Running::start(shop.command(&["create-role", &url, "a", "--apply"])));
    let _stopped = stopped.await.unwrap();
    creating.press_ctrl_c();
    creating.until_it_says("Ctrl+C again").await;
    creating.press_ctrl_c();
    assert_ended(&creating.end().await, 130, "`grantree log`");
    assert_eq!(outcomes(&shop.run("log", &["--format", "json"])), ["applied"]);

    let _stopped = unanswered();
    let creating = Running::start(shop.command(&["create-role", &url, "b", "--apply", "--timeout", "2"]));
    assert_ended(&creating.end().await, 0, "Applied");
    assert_eq!(outcomes(&shop.run("log", &["--format", "json"])), ["applied", "applied"]);
}

#[tokio::test]
async fn a_server_that_stalls_in_expire_holds_up_no_other_and_its_own_only_to_the_limit() {
    // Test servers of one version are physical copies, and count as one.
    let (shop, other) = (Shop::start().await, Server::start(14).await.unwrap());
    other.run("postgres", "CREATE ROLE ann; CREATE ROLE own").await.unwrap();
    let relay = Relay::to(&shop.server).await.unwrap();
    let urls = [relay.instead_of(&shop.url()), other.url("postgres", "postgres")];
    for url in &urls {
        let assigning = Running::start(shop.command(&["assign", url, "ann", "own", "--for", "1s", "--apply"]));
        assert_ended(&assigning.end().await, 0, "Applied");
    }
    while !shop.run_on(&urls[1], "timed", &["--format", "csv"]).out.contains("Z,true") {}

    let stopped = relay.trap(Moment::BeforeTheServerHears, |_, message| message.contains("REVOKE own"));
    let stalled = Running::start(shop.command(&["expire", &urls[0], "--apply"]));
    let stopped = stopped.await.unwrap();
    assert_ended(&shop.run_on(&urls[1], "expire", &["--apply"]), 0, "Expired `own` for `ann`");
    assert_ended(&shop.run("expire", &["--apply", "--timeout", "2"]), 2, "gave up waiting for another Grantree");
    stopped.go_on();
    assert_ended(&stalled.end().await, 0, "Expired `own` for `ann`");
}

#[tokio::test]
async fn eight_grants_on_one_table_at_once_all_succeed() {
    let shop = Shop::start().await;
    let roles: Vec<String> = (0..8).map(|number| format!("user{number}")).collect();
    shop.server
        .run("shop", &roles.iter().map(|role| format!("CREATE ROLE {role};")).collect::<String>())
        .await
        .unwrap();
    // All eight queue behind this, and so set out together.
    let mut first = shop.server.connect("shop").await.unwrap();
    first.execute("BEGIN; GRANT UPDATE ON hr.people TO bo").await.unwrap();
    let grant = |role: &String| shop.command(&["grant", &shop.url(), role, "SELECT", "table", "hr.people", "--apply"]);
    let granting: Vec<Running> = roles.iter().map(grant).map(Running::start).collect();
    until(&shop, "EXISTS (SELECT FROM pg_locks WHERE NOT granted)").await;
    let all_wait = until(&shop, "(SELECT count(*) = 8 FROM pg_locks WHERE NOT granted)");
    // The first in the queue would run into the lock timeout.
    tokio::time::timeout(Duration::from_secs(2), all_wait).await.ok();
    first.execute("COMMIT").await.unwrap();
    for one in granting {
        assert_ended(&one.end().await, 0, "Applied and verified");
    }
    let holders =
        "SELECT count(*) FROM pg_roles WHERE rolname ~ '^user' AND has_table_privilege(oid, 'hr.people', 'SELECT')";
    assert!(is(&shop, &format!("({holders}) = 8")).await);
    assert_eq!(outcomes(&shop.run("log", &["--format", "json"])), ["applied"; 8]);
}

#[tokio::test]
async fn killed_just_after_commit_a_change_is_applied_even_if_it_has_since_been_reversed() {
    let shop = Shop::start().await;
    let relay = Relay::to(&shop.server).await.unwrap();
    let url = relay.instead_of(&shop.url());
    let kill_after_commit = async |member: &str| {
        let stopped = relay.trap(Moment::BeforeTheClientHears, |_, message| message == COMMIT);
        let mut running = Running::start(shop.command(&["assign", &url, member, "own", "--for", "1s", "--apply"]));
        let _stopped = stopped.await.unwrap();
        running.child.kill().await.unwrap();
    };
    let run = async |command: &str, flags: &[&str]| {
        let mut command = shop.command(&[&[command, &url], flags].concat());
        tokio::task::spawn_blocking(move || Ran::of(&mut command)).await.unwrap()
    };

    kill_after_commit("ann").await;
    while !run("timed", &["--format", "csv"]).await.out.contains("Z,true") {}
    assert_ended(&run("expire", &["--apply"]).await, 0, "Expired `own` for `ann`");
    assert_eq!(outcomes(&run("log", &["--format", "json"]).await), ["applied"; 2]);

    kill_after_commit("bo").await;
    shop.server.run("shop", "REVOKE own FROM bo").await.unwrap();
    assert_eq!(outcomes(&run("log", &["--format", "json"]).await), ["applied"; 3]);
}
