//! Timed access, the team schema and activity.

use anyhow::Result;
use grantree_testbed::{DEFAULT_MAJOR, DEMO_ADMIN, DEMO_DATABASE, Server};

use crate::harness::Window;
use crate::steps::{BUTTON, SQL, pick_role, review_and_apply, server_says, stage};

const ROW: &str = "main [role=row]";

#[tokio::test]
async fn timed_access_is_given_extended_shared_and_ended_on_time() -> Result<()> {
    let server = Server::builder(DEFAULT_MAJOR).conf("shared_preload_libraries = pg_stat_statements").start().await?;
    server.load_demo().await?;
    server.run("postgres", "CREATE EXTENSION pg_stat_statements").await?;
    let window = Window::open(Some(&server.url(DEMO_ADMIN, DEMO_DATABASE))).await?;
    window.visit("Timed access").await?;
    window.see(".expiry-job", "This window on").await?;
    window.see(".expiry-job", "A scheduler no recent run").await?;
    window.click("button", "Give timed access").await?;
    pick_role(&window, "Who", "hana.kim").await?;
    pick_role(&window, "Gets", "data_team").await?;
    window.see(".dialog", "hana.kim is in data_team permanently").await?;
    pick_role(&window, "Gets", "hr_read").await?;
    window.fill("Reason", "Pay review").await?;
    window.see(SQL, "GRANT hr_read").await?;
    window.picture("give-timed").await?;
    stage(&window, "GRANT hr_read").await?;
    review_and_apply(&window).await?;
    window.see(ROW, "7 h 59 min left").await?;
    window.see(ROW, "Pay review dba This computer").await?;
    window.click(&format!("{ROW} button"), "Extend…").await?;
    stage(&window, "No SQL").await?;
    review_and_apply(&window).await?;
    window.see(ROW, "8 h 59 min left").await?;

    window.click("button", "Install the team schema…").await?;
    window.see(SQL, "CREATE SCHEMA grantree").await?;
    window.click(BUTTON, "Apply").await?;
    window.click(BUTTON, "Done").await?;
    window.see(ROW, "Pay review dba Team schema").await?;
    window.picture("timed").await?;

    let mut hana = server.connect_as("hana.kim", DEMO_DATABASE).await?;
    sqlx::raw_sql("SET ROLE hr_read").execute(&mut hana).await?;
    let mut shop = server.connect_as("svc_shop", DEMO_DATABASE).await?;
    sqlx::raw_sql("SELECT count(*) FROM sales.order_lines").execute(&mut shop).await?;
    server
        .run(DEMO_DATABASE, "INSERT INTO grantree.expiry (replaces, until) SELECT id, now() FROM grantree.timed")
        .await?;
    window.see("main .banner", "hr_read has expired for hana.kim").await?;
    assert!(server_says(&server, "NOT pg_has_role('hana.kim', 'hr_read', 'MEMBER')").await?);
    window.visit("Activity").await?;
    window.click(ROW, "FROM sales.order_lines").await?;
    window.picture("activity").await?;
    sqlx::raw_sql("SELECT 1").execute(&mut hana).await?;
    window.click(".banner button", "End 1 session…").await?;
    window.click(BUTTON, "Apply").await?;
    window.click(BUTTON, "Done").await?;
    assert!(sqlx::raw_sql("SELECT 1").execute(&mut hana).await.is_err());

    window.click("button", "End the session…").await?;
    window.click(BUTTON, "End the session").await?;
    window.gone(ROW, "svc_shop").await?;
    assert!(sqlx::raw_sql("SELECT 1").execute(&mut shop).await.is_err());
    window.click("button", "Past queries").await?;
    pick_role(&window, "User", "svc_shop").await?;
    window.see(ROW, "svc_shop orders SELECT count(*) FROM sales.order_lines 1").await?;
    window.visit("Overview").await?;
    window.click("[aria-label='Recent changes'] [role=link]", "Expire hr_read for hana.kim").await?;
    window.see(ROW, "Install the team schema in orders").await?;
    window.picture("team-trail").await?;
    window.close().await
}
