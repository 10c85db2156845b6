//! Creating tenant roles, and a policy from a template.

use anyhow::Result;
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::harness::Window;
use crate::steps::{SQL, review_and_apply, stage, value_in};

const TENANT: &str = "[aria-label=Tenants] [role=row]";
const SETUP: &str = "
    CREATE SCHEMA t_acme CREATE TABLE orders (); CREATE SCHEMA t_bolt CREATE TABLE orders (); CREATE SCHEMA other;
    CREATE TABLE public.invoices AS SELECT unnest('{t_acme,t_bolt,t_bolt}'::text[]) AS tenant;
    GRANT SELECT ON public.invoices TO PUBLIC; CREATE ROLE ann LOGIN";

#[tokio::test]
async fn tenant_roles_are_created_and_their_drift_and_crossers_show() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.run("postgres", SETUP).await?;
    let window = Window::open(Some(&server.url("postgres", "postgres"))).await?;
    window.visit("Tenants").await?;
    window.fill("Pattern", "t_*").await?;
    window.see(TENANT, "t_bolt_write not made").await?;
    window.gone(TENANT, "other").await?;
    window.click("button", "Add what is missing…").await?;
    stage(&window, "CREATE ROLE t_acme_read").await?;
    review_and_apply(&window).await?;
    window.see(TENANT, "t_acme_read in line t_acme_write in line").await?;

    let drifting = "REVOKE INSERT ON t_bolt.orders FROM t_bolt_write; GRANT DELETE ON t_acme.orders TO t_bolt_write;
        GRANT t_acme_read, t_bolt_read TO ann";
    server.run("postgres", drifting).await?;
    window.see(TENANT, "t_bolt_write 1 missing 1 extra").await?;
    window.click(&format!("{TENANT} span.name"), "t_bolt").await?;
    window.see(".tenant-drift", "also holds DELETE on table t_acme.orders").await?;
    window.see("[aria-label='Who can reach more than one tenant'] [role=row]", "ann 2 t_acme, t_bolt").await?;
    window.picture("tenants").await?;
    window.click("main button", "Repair…").await?;
    stage(&window, "REVOKE DELETE").await?;
    review_and_apply(&window).await?;
    window.see(TENANT, "t_bolt_read in line 1 user t_bolt_write in line").await?;
    let repaired = "has_table_privilege('t_bolt_write', 't_bolt.orders', 'INSERT')
        AND NOT has_table_privilege('t_bolt_write', 't_acme.orders', 'DELETE')";
    assert_eq!(value_in(&server, "postgres", repaired).await?, "true");

    window.visit("Policies").await?;
    window.right_click("main [role=row]", "public.invoices").await?;
    window.click("[role=menuitem]", "New policy from a template…").await?;
    window.choose("Column that names the tenant", "tenant").await?;
    window.see(SQL, "tenant_reads").await?;
    window.picture("template").await?;
    stage(&window, "ENABLE ROW LEVEL SECURITY").await?;
    review_and_apply(&window).await?;
    assert_eq!(value_in(&server, "postgres", "SELECT count(*) FROM pg_policy").await?, "2");
    let mut connection = server.connect("postgres").await?;
    sqlx::raw_sql("SET ROLE t_acme_read").execute(&mut connection).await?;
    let seen: Vec<String> = sqlx::query_scalar("SELECT tenant FROM public.invoices").fetch_all(&mut connection).await?;
    assert_eq!(seen, ["t_acme"]);
    window.close().await
}
