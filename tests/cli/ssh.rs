//! `--ssh`, through a real OpenSSH server.

use std::process::Stdio;
use std::time::Duration;

use grantree_testbed::Bastion;
use sqlx::Executor;

use crate::program::{Ran, Shop};

fn command(shop: &Shop, bastion: &Bastion, arguments: &[&str]) -> std::process::Command {
    let mut command = shop.command(arguments);
    command.env("PATH", bastion.ssh().parent().unwrap());
    command
}

async fn no_ssh_is_left(bastion: &Bastion, within: Duration) {
    let started = std::time::Instant::now();
    while !bastion.clients().unwrap().is_empty() {
        assert!(started.elapsed() < within, "{:?} still run", bastion.clients());
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}

#[tokio::test]
async fn a_server_is_read_and_changed_with_one_sign_in_each_and_no_ssh_stays() {
    let (shop, bastion) = (Shop::start().await, Bastion::start().await.unwrap());
    let (url, run) = (shop.url(), |arguments: &[&str]| Ran::of(&mut command(&shop, &bastion, arguments)));
    run(&["snapshot", &url, "--ssh", "bastion", "-o", "through.grantree"]).expect(0, &[]);
    assert_eq!(bastion.sign_ins(), 1);
    no_ssh_is_left(&bastion, Duration::from_millis(1500)).await;
    run(&["diff", "through.grantree", &url]).expect(0, &["No difference"]);

    let bare = shop.server.url_without_password("postgres", "shop");
    let password = format!("echo {}", grantree_testbed::PASSWORD);
    run(&["connection", "add", "far", &bare, "--ssh", "bastion", "--password-command", &password]).expect(0, &[]);
    run(&["assign", "far", "ann", "own", "--apply"]).expect(0, &[]);
    assert!(shop.lets("ann", "SET ROLE own").await && bastion.sign_ins() == 2);
    run(&["roles", "far", "--ssh", ""]).expect(0, &["ann"]);
    assert_eq!(bastion.sign_ins(), 2);

    // Killed in the middle of a read, it can tell no one.
    let mut other = shop.server.connect("shop").await.unwrap();
    other.execute("BEGIN; LOCK pg_default_acl").await.unwrap();
    let mut waiting = command(&shop, &bastion, &["roles", "far"]).stderr(Stdio::piped()).spawn().unwrap();
    std::io::Read::read_exact(waiting.stderr.as_mut().unwrap(), &mut [0; 7]).unwrap();
    assert!(!bastion.clients().unwrap().is_empty());
    waiting.kill().and_then(|()| waiting.wait()).unwrap();
    other.execute("ROLLBACK").await.unwrap();
    no_ssh_is_left(&bastion, Duration::from_secs(20)).await;
}

#[tokio::test]
async fn each_failure_names_its_cause_and_a_changed_key_is_refused_whatever_is_configured() {
    let (shop, bastion) = (Shop::start().await, Bastion::start().await.unwrap());
    let fails = |url: &str, host: &str, words: &str| {
        Ran::of(&mut command(&shop, &bastion, &["roles", url, &format!("--ssh={host}")])).expect(2, &[words]);
    };
    let url = shop.url();
    fails(&url, "locked", "the SSH host `locked` did not let you in");
    fails(&url, "bastion:1", "the SSH host `bastion` cannot be reached");
    fails(&url, "-oProxyCommand=false", "must be written as HOST");
    fails(&url.replace(&shop.server.port().to_string(), "1"), "bastion", "could not reach `127.0.0.1:1`");
    Ran::of(shop.command(&["roles", &url, "--ssh", "bastion"]).env("PATH", shop.home.path()))
        .expect(2, &["`ssh` is not installed"]);
    bastion.forget_key().unwrap();
    fails(&url, "bastion", "is not known, and was not accepted");
    bastion.change_key().unwrap();
    for host in ["bastion", "careless"] {
        fails(&url, host, "has another key than it had before");
    }
    no_ssh_is_left(&bastion, Duration::from_secs(20)).await;
}
