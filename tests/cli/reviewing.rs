//! `--result`, `--deny`, and what the command says of a change that gives no privilege.

use serde_json::{Value, json};

use crate::changing::is;
use crate::program::{Ran, Shop};

fn ids(result: &Value) -> Vec<&str> {
    result["warnings"].as_array().unwrap().iter().map(|warning| warning["id"].as_str().unwrap()).collect()
}

/// Runs a command without its SOURCE, over the result of another run.
fn run(shop: &Shop, command: &str) -> (Ran, Value) {
    std::fs::write(shop.home.path().join("result.json"), r#"{"outcome":"stale"}"#).unwrap();
    let words: Vec<&str> = command.split(' ').chain(["--result", "result.json"]).collect();
    (shop.run(words[0], &words[1..]), shop.result())
}

#[tokio::test]
async fn the_result_file_tells_of_this_run_however_it_ends() {
    let shop = Shop::start().await;
    let is_granted = "has_table_privilege('bo', 'hr.people', 'INSERT')";
    let (ran, preview) = run(&shop, "grant bo INSERT table hr.people");
    assert_eq!((ran.status, &preview["outcome"], ids(&preview)), (0, &json!("preview"), vec!["unusable"]));
    assert_eq!(preview["sql"], "BEGIN;\nGRANT INSERT ON TABLE hr.people TO bo;\nCOMMIT;\n");
    let row = json!({ "change": "gained", "role": "bo", "database": "shop", "kind": "table", "object": "hr.people", "privilege": "INSERT" });
    assert_eq!(
        (&preview["impact"], &preview["problems"], &preview["error"]),
        (&json!([row]), &json!([]), &Value::Null)
    );

    std::fs::write(shop.home.path().join("notes.txt"), "mine").unwrap();
    for path in ["no/such/folder.json", ".", "-"] {
        let refused = shop.run("grant", &["bo", "INSERT", "table", "hr.people", "--apply", "--result", path]);
        assert!(refused.status == 2 && refused.err.contains("be written") && refused.out.is_empty(), "{}", refused.err);
    }
    for (command, outcome, cause) in [
        ("grant bo INSERT table hr.people --apply --deny lock-out,unusable", "refused", "--deny unusable"),
        ("grant bo INSERT table hr.people --apply --deny unusable_", "error", "the ids are escalation, "),
        ("grant bo INSERT thing hr.people --apply", "error", "not a kind of object"),
        ("grant bo INSERT --apply", "error", "required arguments"),
        ("undo --apply", "refused", "nothing to undo"),
        ("resume --apply", "refused", "stopped halfway"),
    ] {
        let (ran, result) = run(&shop, command);
        assert_eq!((ran.status, &result["outcome"], &*ran.out), (2, &json!(outcome), ""), "{command}");
        assert!(ran.err.contains(cause) && result["error"]["message"].as_str().unwrap().contains(cause), "{result}");
    }
    assert!(!is(&shop, is_granted).await);
    // With an argument missing, what follows --result may have been meant as that.
    assert_eq!(shop.run("grant", &["--result", "notes.txt"]).status, 2);
    assert_eq!(std::fs::read_to_string(shop.home.path().join("notes.txt")).unwrap(), "mine");
    let (_, misplaced) = run(&shop, &format!("grant bo INSERT table hr.people {}", shop.url()));
    assert!(!misplaced.to_string().contains(grantree_testbed::PASSWORD), "{misplaced}");

    let (ran, unplanned) = run(&shop, "drop-role reader");
    assert_eq!((ran.status, &*ran.out, &unplanned["outcome"]), (2, "", &json!("refused")));
    assert_eq!(unplanned["problems"][0]["message"], "`reader` still has 2 members");
    assert!(unplanned["sql"].is_null() && unplanned["impact"].is_null() && !ran.err.contains("No one"), "{unplanned}");

    let (ran, applied) = run(&shop, "grant bo INSERT table hr.people --apply --deny escalation");
    assert_eq!((ran.status, &applied["outcome"], &applied["impact"]), (0, &json!("applied"), &preview["impact"]));
    assert!(is(&shop, is_granted).await && applied["entry"].is_i64());
    assert_eq!(run(&shop, "grant bo INSERT table hr.people --apply").1["outcome"], "unchanged");
    let (_, idle) = run(&shop, "expire --apply");
    assert_eq!((&idle["outcome"], &idle["impact"], &idle["sql"]), (&json!("unchanged"), &json!([]), &json!("")));

    shop.server.run_script("\\connect shop\nCREATE FUNCTION no() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''not today''; END'; CREATE EVENT TRIGGER no ON ddl_command_start EXECUTE FUNCTION no();").await.unwrap();
    let (ran, failed) = run(&shop, "undo --apply");
    assert!(
        ran.status == 2 && failed["outcome"] == "failed" && failed["error"].to_string().contains("not today"),
        "{failed}"
    );

    shop.server.stop().await.unwrap();
    let (_, unreachable) = run(&shop, "undo --apply");
    assert_eq!((&unreachable["outcome"], &unreachable["error"]["code"]), (&json!("error"), &json!("unreachable")));
}

#[tokio::test]
async fn a_new_power_or_a_lock_out_is_never_called_no_change_and_can_be_denied() {
    let shop = Shop::start().await;
    for (command, id) in [
        ("assign ann pg_execute_server_program", "escalation"),
        ("assign ann postgres --inherit=false", "escalation"),
        ("row-level-security hr.people --enable", "lock-out"),
    ] {
        shop.server.run("shop", "GRANT USAGE ON SCHEMA hr TO reader").await.unwrap();
        let (ran, result) = run(&shop, command);
        assert!(ran.status == 0 && ids(&result).contains(&id), "{command}: {result}");
        let warning = result["warnings"].as_array().unwrap().iter().find(|warning| warning["id"] == id).unwrap();
        assert!(warning["roles"].as_array().unwrap().contains(&json!("ann")), "{warning}");
        assert!(!ran.out.contains("No one") && ran.out.contains("stay the same, but"), "{}", ran.out);
        let steps = warning["path"].as_array().unwrap();
        assert_eq!(steps.is_empty(), id == "lock-out", "{warning}");
        for (step, number) in steps.iter().zip(1..) {
            assert!(ran.err.contains(&format!("\n  {number}. {}\n", step.as_str().unwrap())), "{}", ran.err);
        }
        for more in ["--format sql", "--apply"] {
            let (ran, denied) = run(&shop, &format!("{command} --deny {id} {more}"));
            assert_eq!((ran.status, &*ran.out, &denied["outcome"]), (2, "", &json!("refused")), "{command}");
            assert_eq!((&denied["sql"], ids(&denied)), (&result["sql"], ids(&result)));
        }
    }
    let changed =
        "pg_has_role('ann', 'pg_execute_server_program', 'MEMBER') OR pg_has_role('ann', 'postgres', 'MEMBER')
                   OR EXISTS (SELECT FROM pg_class WHERE relrowsecurity)";
    assert!(!is(&shop, changed).await);

    assert_eq!(run(&shop, "assign ann pg_execute_server_program --apply").0.status, 0);
    assert_eq!(run(&shop, "unassign ann pg_execute_server_program --apply --deny escalation").0.status, 0);
    assert_eq!(run(&shop, "undo --apply --deny escalation").0.status, 2);
    assert!(!is(&shop, changed).await);

    assert_eq!(run(&shop, "assign ann team --for 1s --limit-permanent --apply").0.status, 0);
    while run(&shop, "expire").1["outcome"] == "unchanged" {}
    let is_member = "pg_has_role('ann', 'team', 'MEMBER')";
    let (ran, denied) = run(&shop, "expire --apply --deny open-sessions");
    assert!(ran.status == 2 && denied["outcome"] == "refused" && is(&shop, is_member).await, "{denied}");
    let (ran, expired) = run(&shop, "expire --apply");
    assert!(ran.status == 0 && expired["outcome"] == "applied" && !is(&shop, is_member).await, "{expired}");
    assert_eq!(expired["impact"][0]["change"], "lost");
}

#[tokio::test]
async fn a_warning_that_counts_its_roles_is_followed_by_all_of_their_names() {
    let shop = Shop::start().await;
    let names: Vec<String> = (10..40).map(|number| format!("member{number}")).collect();
    let members: String = names.iter().map(|name| format!("CREATE USER {name} IN ROLE crowd;")).collect();
    shop.server.run("shop", &format!("CREATE ROLE crowd; {members}")).await.unwrap();
    let (ran, result) = run(&shop, "assign crowd pg_execute_server_program");
    assert!(ran.status == 0 && ids(&result).contains(&"escalation"), "{result}");
    let listed = ran.err.lines().find(|line| line.starts_with("  This concerns ")).unwrap_or_default();
    assert!(names.iter().all(|name| listed.contains(name)), "{}", ran.err);
}

#[tokio::test]
async fn the_result_of_expire_is_not_unchanged_when_dates_could_not_be_read() {
    let shop = Shop::start().await;
    shop.server.run("postgres", "CREATE DATABASE closed ALLOW_CONNECTIONS false").await.unwrap();
    for command in ["expire", "expire --apply"] {
        let (ran, result) = run(&shop, command);
        assert_eq!((ran.status, &result["outcome"]), (2, &json!("error")), "{command}");
        let (ran, result) = run(&shop, &format!("{command} --ignore-database closed"));
        assert_eq!((ran.status, &result["outcome"]), (0, &json!("unchanged")), "{command}");
    }
}
