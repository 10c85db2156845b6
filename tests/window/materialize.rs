//! The window on the stand-in for Materialize.

use anyhow::Result;
use grantree_testbed::materialize::{ROOT, StandIn};

use crate::harness::Window;
use crate::steps::{BUTTON, PRIVILEGE, ROLE, SQL, TAB, apply, pick_object, stage};

const SETUP: &str = "CREATE CLUSTER batch (SIZE = '25cc', REPLICATION FACTOR = 0);
    CREATE SOURCE clicks IN CLUSTER quickstart FROM WEBHOOK BODY FORMAT JSON";

/// The letters of what `analyst` has been granted on clusters, objects and the system.
async fn granted(region: &StandIn) -> Result<String> {
    let items = "SELECT acl.item::text FROM mz_clusters c, unnest(c.privileges) AS acl (item)
        UNION ALL SELECT acl.item::text FROM mz_objects o, unnest(o.privileges) AS acl (item)
        UNION ALL SELECT privileges::text FROM mz_system_privileges";
    let items = region.rows(items).await?;
    let mut letters: Vec<_> =
        items.iter().filter_map(|item| item.strip_prefix("analyst=")?.split('/').next()).collect();
    letters.sort_unstable();
    Ok(letters.concat())
}

async fn grant(window: &Window, kind: &str, object: &str, privilege: &str) -> Result<()> {
    window.choose("Type", kind).await?;
    pick_object(window, "Add object", object).await?;
    window.click(&format!(".grant[aria-label='{object}'] label"), privilege).await
}

#[tokio::test]
async fn a_role_is_created_through_a_failure_and_another_client_s_change_arrives() -> Result<()> {
    let region = StandIn::start().await?;
    region.run(ROOT, SETUP).await?;
    let window = Window::open(Some(&region.url(ROOT))).await?;
    window.see(".server", "Materialize").await?;
    window.visit("Objects").await?;
    window.gone("nav button", "Policies").await?;

    window.visit("Roles").await?;
    window.click("button", "New role").await?;
    window.fill("Name", "analyst").await?;
    grant(&window, "Cluster", "batch", "USAGE").await?;
    grant(&window, "Source", "public.clicks", "SELECT").await?;
    grant(&window, "System", "system", "CREATEDB").await?;
    window.see(SQL, "ON SYSTEM").await?;
    window.click(BUTTON, "Review…").await?;
    window.see(".dialog .banner", "cannot make these 4 statements one transaction").await?;
    window.picture("materialize-review").await?;

    region.fail_statements("clicks");
    window.click(BUTTON, "Apply").await?;
    window.see(".dialog h2", "Applied in part").await?;
    window.see("[aria-label=Steps] li", r#"CREATE ROLE "analyst"; Done"#).await?;
    window.see("[aria-label=Steps] li", r#""clicks" TO "analyst"; Failed"#).await?;
    window.picture("materialize-report").await?;
    assert!(!granted(&region).await?.contains('r'));
    region.stop_failing();
    window.click(BUTTON, "Retry the rest…").await?;
    window.see(SQL, "clicks").await?;
    apply(&window).await?;
    assert_eq!(granted(&region).await?, "BUr");

    region.run(ROOT, "CREATE ROLE outsider; GRANT CREATE ON CLUSTER batch TO analyst").await?;
    window.see(ROLE, "outsider").await?;
    window.see(&format!("{PRIVILEGE} .chip"), "CREATE: direct").await?;
    window.picture("materialize-role").await?;
    window.click(TAB, "Attributes").await?;
    window.see("main dl", "Superuser").await?;
    window.gone("main dl", "Connection limit").await?;

    window.click(TAB, "Defaults").await?;
    window.click("button", "Add a rule").await?;
    window.click(BUTTON, "Everywhere").await?;
    window.click(".dialog label", "All roles").await?;
    window.click(".dialog label", "SELECT").await?;
    window.picture("materialize-default").await?;
    stage(&window, "FOR ALL ROLES").await?;
    window.see("main [role=row]", "All roles Everywhere analyst").await?;

    window.visit("Audit trail").await?;
    window.click("button", "The server’s record").await?;
    window.see("main [role=row]", "outsider").await?;
    window.picture("materialize-events").await?;
    window.close().await
}

#[tokio::test]
async fn checks_that_are_off_and_superusers_that_are_unknown_are_said_to_be() -> Result<()> {
    let region = StandIn::start().await?;
    region.run(ROOT, r#"CREATE ROLE "kim@example.com""#).await?;
    region.set_rbac_checks(false);
    let window = Window::open(Some(&region.url(ROOT))).await?;
    window.see(".banner", "enable_rbac_checks is off").await?;
    window.visit("Users").await?;
    window.click("[aria-label=Users] [role=row] .name", "kim@example.com").await?;
    window.click(TAB, "Attributes").await?;
    window.see("main dl", "Not known").await?;
    window.picture("materialize-unchecked").await?;
    window.close().await
}
