//! Someone joins, a team moves, someone leaves.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_remote::connect::Connector;
use grantree_testbed::{DEMO_ADMIN, DEMO_DATABASE, PASSWORD};

use crate::harness::{Window, demo_server};
use crate::steps::{
    BAR, BUTTON, SQL, TAB, apply, go_to, more, open_review, pick_role, review_and_apply, server_says, stage,
};

pub const USER: &str = "[aria-label=Users] [role=row]";
const GROUP: &str = "[aria-label=Groups] [role=row]";

#[tokio::test]
async fn the_overview_leads_to_users_who_are_onboarded_compared_and_assigned_together() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::open(Some(&server.url(DEMO_ADMIN, DEMO_DATABASE))).await?;
    window.see(".figure", "Connected now 1").await?;
    window.see(".figure", "high").await?;
    window.picture("overview").await?;
    window.click(".map-node .name", "data_team").await?;
    window.see(".map-node.lit", "analyst").await?;
    window.see(".map-node.lit", "priya.nair").await?;
    window.gone(".map-node.lit", "support_team").await?;
    window.picture("overview-lit").await?;
    window.click(".figure", "Superusers").await?;
    window.see(USER, "dba").await?;
    window.gone(USER, "aiko.sato").await?;
    window.choose("Status", "Any status").await?;
    window.see(USER, "aiko.sato").await?;
    window.picture("users").await?;

    window.click("button", "New user").await?;
    window.fill("Login name", "ada").await?;
    window.fill("Display name", "Ada Example").await?;
    window.fill("E-mail address", "ada@example.com").await?;
    window.fill("Password", PASSWORD).await?;
    pick_role(&window, "The same access as", "priya.nair").await?;
    window.see(SQL, "GRANT data_team TO ada").await?;
    window.picture("new-user").await?;
    stage(&window, "Ada Example <ada@example.com>").await?;
    window.see("main .detail-header", "Ada Example ada@example.com").await?;
    window.see("[aria-label=Roles] .chip.dashed", "analyst ↑ data_team").await?;
    window.click("[role=switch]", "Viewer").await?;
    window.see("[role=switch][aria-checked=true]", "Viewer").await?;
    window.see("[role=switch][aria-checked=false]", "Admin").await?;
    window.click("button", "Choose for Login").await?;
    window.click(".dialog .tick-grid label", "orders").await?;
    window.see(".dialog .banner", "keeps nobody out").await?;
    window.click(".dialog label", "Take CONNECT from PUBLIC there").await?;
    window.see(SQL, "FROM PUBLIC").await?;
    window.picture("login").await?;
    stage(&window, "GRANT CONNECT ON DATABASE orders TO ada").await?;
    window.picture("user").await?;
    review_and_apply(&window).await?;
    let mut ada = Connector::parse(&server.url("ada", DEMO_DATABASE))?.connect(DEMO_DATABASE).await?;
    sqlx::raw_sql("SELECT FROM sales.orders").execute(&mut ada).await?;
    assert!(server_says(&server, "pg_has_role('ada', 'pg_monitor', 'USAGE')").await?);
    assert!(server_says(&server, "NOT has_database_privilege('ada', 'postgres', 'CONNECT')").await?);
    assert!(server_says(&server, "has_database_privilege('hana.kim', 'postgres', 'CONNECT')").await?);
    window.see("main .detail-header .badge", "connected").await?;
    window.click(TAB, "History").await?;
    window.see("main [role=row]", "Create user ada").await?;

    window.click("button", "Close the role").await?;
    pick_role(&window, "In group or role", "finance_team").await?;
    window.see(USER, "grace.whitfield").await?;
    window.click("label", "Directly").await?;
    window.gone(USER, "grace.whitfield").await?;
    for name in ["henrik.dahl", "noor.aziz"] {
        window.click(&format!("{USER} .name"), name).await?;
        window.press(&[' ']).await?;
    }
    window.click(".ticked-bar button", "Compare").await?;
    window.see("[aria-label=Comparison] [role=row]", "reporting.forecasts").await?;
    window.picture("compare").await?;
    window.click(BUTTON, "Close").await?;
    window.click(".ticked-bar button", "Assign…").await?;
    pick_role(&window, "Add a role", "support_read").await?;
    stage(&window, r#"GRANT support_read TO "henrik.dahl", "noor.aziz""#).await?;
    window.see(BAR, "2 users gain").await?;
    window.close().await
}

#[tokio::test]
async fn a_group_is_moved_and_deleted_and_a_user_is_offboarded() -> Result<()> {
    let server = demo_server().await?;
    let owning = r#"CREATE TABLE public.notes (); ALTER TABLE public.notes OWNER TO "hana.kim""#;
    server.run(DEMO_DATABASE, owning).await?;
    let window = Window::open(Some(&server.url(DEMO_ADMIN, DEMO_DATABASE))).await?;
    window.visit("Groups").await?;
    window.see(&format!("{GROUP}[aria-level='3']"), "data_engineers").await?;
    window.click(&format!("{GROUP} .name"), "data_team").await?;
    window.see("[aria-label='Everyone in it'] .chip.dashed", "olga.petrova ↑ data_engineers").await?;
    window.picture("groups").await?;
    window.click("button", "Move…").await?;
    pick_role(&window, "Into", "data_engineers").await?;
    window.see(".dialog", "data_team → data_engineers → data_team").await?;
    window.picture("move-loop").await?;
    pick_role(&window, "Into", "engineering").await?;
    stage(&window, "GRANT engineering TO data_team").await?;
    window.see(&format!("{GROUP}[aria-level='4']"), "data_engineers").await?;
    review_and_apply(&window).await?;
    let parents =
        "ARRAY(SELECT roleid::regrole::text FROM pg_auth_members WHERE member = 'data_team'::regrole ORDER BY 1)";
    assert!(server_says(&server, &format!("{parents} = '{{analyst,engineering,marts_read}}'")).await?);

    window.click(&format!("{GROUP} .name"), "support_team").await?;
    more(&window, "Delete the group…").await?;
    window.see(".dialog", "support_leads will stand at the top level").await?;
    window.see(SQL, "DROP ROLE support_team").await?;
    window.click(BUTTON, "Delete").await?;
    window.see(&format!("{GROUP}[aria-level='1']"), "support_leads").await?;

    let mut hana = server.connect_as("hana.kim", DEMO_DATABASE).await?;
    go_to(&window, "hana.kim").await?;
    more(&window, "Offboard…").await?;
    pick_role(&window, "What it owns goes to", "migrator").await?;
    window.click(".dialog label", "Drop the role too").await?;
    window.see(SQL, r#"DROP ROLE "hana.kim""#).await?;
    window.picture("offboard").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see(BAR, "3 pending changes").await?;
    open_review(&window).await?;
    window.fill("Filter who is affected", "support_").await?;
    window.see(".dialog [role=row]", "support_leads").await?;
    apply(&window).await?;
    assert!(server_says(&server, r#"to_regrole('"hana.kim"') IS NULL AND to_regrole('support_team') IS NULL"#).await?);
    assert!(server_says(&server, "(SELECT tableowner = 'migrator' FROM pg_tables WHERE tablename = 'notes')").await?);
    assert!(sqlx::raw_sql("SELECT 1").execute(&mut hana).await.is_err());
    window.close().await
}
