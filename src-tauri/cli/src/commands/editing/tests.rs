use std::collections::BTreeSet;
use std::fmt::Debug;

use clap::{CommandFactory, Parser};
use grantree_app::Home;
use grantree_app::api::{Edit, Recipe};
use grantree_core::words::capitalised;

use super::Workbench;
use crate::arguments::{Arguments, Command};

const EXAMPLES: &[&str] = &[
    "create-role x --createdb --connection-limit 1 --valid-until infinity --set a.b=c --in analyst",
    "alter-role analyst --description x",
    "set-password analyst",
    "set-password analyst --remove",
    "rename-role analyst x",
    "clone-role analyst x",
    "drop-role analyst",
    "grant analyst SELECT table hr.people",
    "revoke analyst SELECT table hr.people",
    "set-columns analyst SELECT hr.people id",
    "set-owner table hr.people analyst",
    "grant-default analyst SELECT tables --for-role migrator",
    "grant-preset analyst read hr",
    "assign analyst hr_read --for 1h",
    "assign analyst hr_read --until 9000-01-01",
    "unassign analyst sales_read --keep-grants",
    "unassign analyst sales_read --timed-only",
    "rls hr.people --enable",
    "create-policy hr.people p --using true",
    "alter-policy hr.people p --using true",
    "drop-policy hr.people p",
    "policy-template hr.people --user-column id",
    "onboard x",
    "same-access analyst --like hr_read",
    "disable priya.nair",
    "offboard priya.nair",
    "end-sessions priya.nair",
    "end-sessions priya.nair --pid 1",
    "create-group x",
    "move-group data_team --top-level",
    "drop-group data_team",
    "set-admin priya.nair on",
    "set-viewer priya.nair on",
    "set-login priya.nair off",
    "close-database orders --to priya.nair",
    "create-admin x",
    "create-tenant-roles tenant_*",
    "repair-tenants tenant_*",
    "roster FILE",
    "new-service x sales",
    "read-only-login x sales --except sales.customers.email",
    "one-owner sales migrator",
    "grants-to-role x",
    "team-schema",
    "team-schema --remove",
];

/// Serde lists an enum's variants when it is given one that there is not.
fn variants<T>(refused: serde_json::Result<T>) -> BTreeSet<String> {
    let message = refused.err().unwrap().to_string();
    message.split('`').skip(3).step_by(2).map(capitalised).collect()
}

fn variant(value: &impl Debug) -> String {
    format!("{value:?}").chars().take_while(char::is_ascii_alphanumeric).collect()
}

#[tokio::test]
async fn every_edit_and_task_has_a_command() {
    let home = tempfile::tempdir().unwrap();
    let (mut edits, mut tasks) = (BTreeSet::new(), BTreeSet::new());
    let file = home.path().join("people.csv");
    std::fs::write(&file, "name,groups\nx,analyst\n").unwrap();
    for example in EXAMPLES {
        let mut words: Vec<&str> = ["grantree"]
            .into_iter()
            .chain(example.split(' ').map(|word| if word == "FILE" { file.to_str().unwrap() } else { word }))
            .collect();
        words.insert(2, "demo");
        let Command::Edit(command) = Arguments::try_parse_from(words).unwrap().command else { panic!("{example}") };
        let (invocation, ask) = command.split();
        let request = ask(&Workbench::open(Home::at(home.path()), invocation).await.unwrap()).unwrap();
        edits.extend(request.granted_to_others.applied_to(request.edits).iter().map(variant));
        tasks.extend(request.task.iter().map(variant));
    }
    let unknown = r#"{"type":"?"}"#;
    let mut all_edits = variants(serde_json::from_str::<Edit>(unknown));
    // Serde skips this one, `Follow`, which is `undo` and `resume`, and `Match`, which is `plan` and `apply`.
    all_edits.insert("SetPassword".to_owned());
    // It comes of a problem, by --skip-refused, and `tests/cli` has a server that refuses.
    edits.insert("LeaveOut".to_owned());
    assert_eq!(edits, all_edits);
    assert_eq!(tasks, variants(serde_json::from_str::<Recipe>(unknown)));
}

#[test]
fn no_flags_clash_and_every_command_is_in_the_manual() {
    Arguments::command().debug_assert();
    for command in Arguments::command().get_subcommands().map(clap::Command::get_name) {
        let manual = include_str!("../../../../../docs/cli.md");
        assert!(
            manual.contains(&format!("`{command} ")) || manual.contains(&format!("grantree {command} ")),
            "{command}"
        );
    }
}
