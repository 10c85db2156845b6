//! The demo company loads on every version, with its planted mistakes in place.

use grantree_testbed::{DEMO_ADMIN, DEMO_DATABASE, Server, tested_majors};

use super::case::Case;

#[tokio::test]
async fn the_planted_mistakes_are_real_and_are_seen() {
    for major in tested_majors(..) {
        println!("PostgreSQL {major}");
        let server = Server::start(major).await.unwrap();
        server.load_demo().await.unwrap();
        let mut demo = Case::of(server, DEMO_DATABASE, &[DEMO_ADMIN, "cloud_admin"]).await;

        let reasons = demo.fails("analyst", "SELECT", "table billing.invoices", "TABLE billing.invoices").await;
        assert_eq!(reasons, ["analyst lacks USAGE on schema billing"]);
        let refund = "INSERT INTO sales.refunds DEFAULT VALUES";
        let reasons = demo.fails("owen.price", "INSERT", "table sales.refunds", refund).await;
        assert_eq!(reasons, ["owen.price lacks USAGE on sequence sales.refunds_id_seq"]);
        let reasons =
            demo.fails("hana.kim", "SELECT", "view reporting.refund_rates", "TABLE reporting.refund_rates").await;
        assert_eq!(reasons, ["peter.vance lacks SELECT on table sales.refunds"]);
        let pry = "SELECT public.salary_of('ruth.adler')";
        assert_eq!(demo.works("svc_metrics", "EXECUTE", "function public.salary_of(name)", pry).await, ["RunsAsOwner"]);

        let chains = demo.reach("victor.hale", "SELECT", "table hr.people", "TABLE hr.people").await;
        assert_eq!(chains, ["victor.hale > billing_migration > legacy_admin"]);
        assert!(!demo.holds("kwame.mensah", "SELECT", "table hr.people").await);
        let chains = demo.reach("kwame.mensah", "SELECT", "table hr.people", "TABLE hr.people").await;
        assert_eq!(chains[0], "kwame.mensah > platform_team > oncall > incident_access > break_glass");

        demo.move_to("warehouse");
        let reasons = demo.fails("noor.aziz", "SELECT", "table marts.receivables", "TABLE marts.receivables").await;
        assert_eq!(reasons, ["noor.aziz lacks CONNECT on database warehouse"]);
    }
}
