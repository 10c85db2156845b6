//! One server whose every name and comment is hostile, followed to each place that shows or writes it.

use anyhow::{Result, ensure};
use fantoccini::key::Key;
use grantree_testbed::{DEFAULT_MAJOR, Server, built_program, read_terraform};
use serde_json::{Value, json};

use crate::harness::Window;
use crate::steps::{PRIVILEGE, ROLE, SQL, TAB, WHY, more, review_and_apply, stage, value_in};

/// With a letter after it, it is still short enough for a name.
const HOSTILE: &str = "='\"`\\;--<b id=leak>&amp;${a}%{b}\n\u{1b}[31m\u{9b}\u{202e}\u{200f}";
const STEERING: [char; 4] = ['\u{1b}', '\u{9b}', '\u{202e}', '\u{200f}'];
const AS_SHOWN: &str = r#"='"`\;--<b id=leak>&amp;${a}%{b}\n\u{1b}[31m\u{9b}\u{202e}\u{200f}"#;

fn name(letter: char) -> String {
    format!("{HOSTILE}{letter}")
}

fn quoted(letter: char) -> String {
    format!("\"{}\"", name(letter).replace('"', "\"\""))
}

fn literal(letter: char) -> String {
    format!("$text${}$text$", name(letter))
}

/// The user `u` is in the group `g`, which is in the role `r`, which may read the table `t` in the schema `s`.
async fn hostile_server() -> Result<Server> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let [user, group, role, database, schema, table, column, function, policy] =
        ['u', 'g', 'r', 'd', 's', 't', 'c', 'f', 'p'].map(quoted);
    let comment = literal('k');
    server.run("postgres", &format!("CREATE DATABASE {database}")).await?;
    let objects = format!(
        "CREATE ROLE {role}; CREATE ROLE {group} IN ROLE {role}; CREATE USER {user} IN ROLE {group};
         COMMENT ON ROLE {role} IS {comment}; COMMENT ON ROLE {group} IS {comment}; COMMENT ON ROLE {user} IS {comment};
         CREATE SCHEMA {schema}; CREATE TABLE {schema}.{table} ({column} int);
         CREATE FUNCTION {schema}.{function}() RETURNS int SECURITY DEFINER RETURN 1;
         CREATE POLICY {policy} ON {schema}.{table} TO {role} USING ({column}::text <> {comment});
         GRANT USAGE ON SCHEMA {schema} TO {role}; GRANT SELECT, UPDATE ({column}) ON {schema}.{table} TO {role}"
    );
    server.run(&name('d'), &objects).await?;
    Ok(server)
}

#[tokio::test]
async fn hostile_text_stays_text_in_sql_the_window_the_terminal_csv_svg_html_and_hcl() -> Result<()> {
    let server = hostile_server().await?;
    let url = server.url("postgres", &name('d'));
    let window = Window::open(Some(&url)).await?;
    in_the_window(&window, &server).await?;
    in_sql(&window, &server, &url).await?;
    in_a_terminal(&window, &url).await?;
    in_files(&window, &url).await?;
    window.close().await
}

async fn printed(window: &Window, arguments: &[&str]) -> Result<String> {
    let output = window.grantree(arguments).await?;
    let complaints = String::from_utf8(output.stderr)?;
    ensure!(output.status.code().is_some_and(|code| code < 2) && !complaints.contains(STEERING), "{complaints}");
    Ok(String::from_utf8(output.stdout)?)
}

async fn in_the_window(window: &Window, server: &Server) -> Result<()> {
    let is_inert = async |screen: &str| {
        window.gone("[aria-busy=true]", "").await?;
        let look = r"return [document.querySelectorAll('#leak').length, [...document.querySelectorAll('.name, code, .sql, h2')]
            .filter((it) => /[\x1b\x9b\u202e\u200f]/.test(it.textContent)).map((it) => it.outerHTML)]";
        let found = window.eval(look).await?;
        ensure!(found == json!([0, []]), "{screen}: {found}");
        Ok(())
    };
    for screen in ["Overview", "Users", "Groups", "Objects", "Policies", "Findings", "Roles"] {
        window.visit(screen).await?;
        window.see("main", "<b id=leak>").await?;
        is_inert(screen).await?;
    }
    window.click(ROLE, &format!("{AS_SHOWN}r")).await?;
    window.see(".detail-header h2", &format!("{AS_SHOWN}r")).await?;
    window.see(PRIVILEGE, "SELECT").await?;
    window.click("[aria-label=Privileges] [role=row][data-index='1'] [role=gridcell]", "").await?;
    window.see(WHY, "<b id=leak>").await?;
    window.picture("hostile-text").await?;
    is_inert("why").await?;
    for tab in ["Matrix", "Members", "Hierarchy", "Attributes"] {
        window.click(TAB, tab).await?;
        is_inert(tab).await?;
    }
    more(window, "Clone…").await?;
    window.fill("Name of the copy", "twin").await?;
    window.see(SQL, "GRANT SELECT").await?;
    is_inert("a form").await?;
    stage(window, "CREATE ROLE twin").await?;
    review_and_apply(window).await?;
    window.press(&[Key::Control.into(), '7']).await?;
    window.click("main [role=row]", "twin").await?;
    window.see("main .sql", "GRANT").await?;
    is_inert("the audit trail").await?;
    let reads =
        format!("SELECT has_table_privilege('twin', oid, 'SELECT') FROM pg_class WHERE relname = {}", literal('t'));
    assert_eq!(value_in(server, &name('d'), &reads).await?, "true");
    Ok(())
}

/// Once as Grantree applies it, and once as a script through psql.
async fn in_sql(window: &Window, server: &Server, url: &str) -> Result<()> {
    let (comment, role) = (name('k'), name('r'));
    let (applied, scripted) = (name('a'), name('b'));
    printed(window, &["create-role", url, &applied, "--in", &role, "--description", &comment, "--apply"]).await?;
    let script = ["create-role", url, &scripted, "--in", &role, "--description", &comment, "--format", "sql"];
    let table = format!("{}.{}", quoted('s'), quoted('t'));
    let grant = ["grant", url, &role, "DELETE", "table", &table, "--format", "sql"];
    let script = printed(window, &script).await? + &printed(window, &grant).await?;
    let file = window.desktop.home().join("script.sql");
    std::fs::write(&file, &script)?;
    let psql = window.desktop.command(server.program("psql")).args(["-X", url, "-f"]).arg(file).output()?;
    assert!(psql.status.success() && psql.stderr.is_empty() && !script.contains(STEERING), "{script}{psql:?}");
    let exact = format!(
        "SELECT count(*) FROM pg_roles r, pg_class c WHERE rolname IN ({}, {}) AND relname = {}
         AND shobj_description(r.oid, 'pg_authid') = {} AND has_table_privilege(r.oid, c.oid, 'DELETE')",
        literal('a'),
        literal('b'),
        literal('t'),
        literal('k')
    );
    assert_eq!(value_in(server, &name('d'), &exact).await?, "2");
    Ok(())
}

/// `script` gives the program a real terminal.
async fn in_a_terminal(window: &Window, url: &str) -> Result<()> {
    for arguments in [
        r#"roles "$URL""#,
        r#"roles "$URL" --format csv"#,
        r#"access "$URL" --role "$ROLE" --format json"#,
        r#"can "$URL" "$ROLE" SELECT table "$TABLE""#,
        r#"can "$URL" "$ROLE?" SELECT table "$TABLE""#,
        r#"check "$URL""#,
        r#"log "$URL""#,
        r#"drop-role "$URL" "$ROLE""#,
        r#"diff demo "$URL""#,
    ] {
        let mut script = window.desktop.command("script");
        script
            .args(["--quiet", "--command", &format!(r#""$GRANTREE" {arguments}"#), "/dev/null"])
            .env("SHELL", "/bin/sh");
        script.env("GRANTREE", built_program("grantree")?).env("URL", url).env("ROLE", name('u'));
        let shown =
            String::from_utf8(script.env("TABLE", format!("{}.{}", quoted('s'), quoted('t'))).output()?.stdout)?;
        assert!(shown.contains("<b id=leak>") && !shown.contains(STEERING), "{arguments}: {shown:?}");
    }
    Ok(())
}

async fn in_files(window: &Window, url: &str) -> Result<()> {
    let table = printed(window, &["roles", url, "--format", "csv"]).await?;
    let rows = csv::Reader::from_reader(table.as_bytes()).into_records().collect::<Result<Vec<_>, _>>()?;
    let row = rows.iter().find(|row| row[0] == format!("'{}", name('r')));
    assert!(row.is_some_and(|row| row.iter().any(|cell| cell == format!("'{}", name('k')))), "{table}");
    assert!(!rows.iter().flatten().any(|cell| cell.starts_with('=')), "{table}");
    let listed: Vec<Value> = serde_json::from_str(&printed(window, &["roles", url, "--format", "json"]).await?)?;
    assert!(listed.iter().any(|role| role["name"] == name('u') && role["description"] == name('k')));

    let svg = printed(window, &["graph", url, "-o", "-"]).await?;
    let picture = roxmltree::Document::parse(&svg)?;
    assert!(
        picture.descendants().any(|node| node.is_text() && node.text().is_some_and(|text| text.contains("<b id=")))
    );
    assert!(!picture.descendants().any(|node| node.has_tag_name("b")) && !svg.contains(STEERING), "{svg}");

    printed(window, &["report", url, "-o", "review.html"]).await?;
    let html = std::fs::read_to_string(window.desktop.home().join("review.html"))?;
    // Only the body is parsed, since the window's policy would complain of the file's style sheet.
    let parse = "const page = new DOMParser().parseFromString(arguments[0], 'text/html');
        return [page.querySelectorAll('#leak').length, page.body.textContent.includes('<b id=leak>&amp;${a}')]";
    let body = html.split_once("</style>").map_or(&*html, |(_, body)| body);
    assert_eq!(window.client.execute(parse, vec![json!(body)]).await?, json!([0, true]));
    assert!(!html.contains(STEERING));

    let hcl = printed(window, &["terraform", url]).await?;
    let read = read_terraform(&hcl)?;
    let mut resources = read["resources"].as_object().into_iter().flatten();
    assert!(resources.any(|(_, one)| one["arguments"]["name"] == name('r')) && !hcl.contains(STEERING), "{hcl}");
    Ok(())
}
