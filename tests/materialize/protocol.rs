//! Where Materialize differs from PostgreSQL on the wire. Grantree is built around these, so the stand-in must have them.

use grantree_testbed::materialize::{ROOT, StandIn};

use crate::region::{EVERY_KIND, Region, assert_refused, assert_same};

#[tokio::test]
async fn changes_cannot_share_a_transaction() {
    let region = Region::fresh().await;
    let (before, dev) = (region.state().await, &mut region.connect("dev").await);
    assert_refused(dev, "CREATE ROLE one; CREATE ROLE two", "25001").await;

    dev.rows("BEGIN").await.unwrap();
    dev.rows("CREATE ROLE one").await.unwrap();
    assert_refused(dev, "CREATE ROLE two", "25000 this transaction can only execute a single statement").await;
    dev.rows("ROLLBACK").await.unwrap();

    dev.rows("BEGIN").await.unwrap();
    dev.rows("CREATE ROLE ann").await.unwrap();
    assert_refused(dev, "COMMIT", "XX000 role 'ann' already exists").await;
    assert_same(&before, &region.state().await, "after three refusals");
}

#[tokio::test]
async fn lists_have_no_binary_form_and_privileges_print_ids() {
    let region = Region::fresh().await;
    let list = sqlx::query("SELECT list_agg(name) FROM mz_roles");
    let error = list.fetch_all(&mut region.connect("ann").await.0).await.unwrap_err();
    assert_eq!(error.as_database_error().unwrap().code().unwrap(), "42883");

    let dev = region.rows("SELECT id FROM mz_roles WHERE name = 'dev'").await.concat();
    let both = region.rows("SELECT privileges, privileges::text FROM mz_system_privileges").await;
    assert!(both.contains(&format!("{dev}=RBN/s1|dev=RBN/mz_system")), "{both:?}");
}

#[tokio::test]
async fn a_subscription_gives_what_came_and_went() {
    let region = Region::fresh().await;
    let mut ann = region.connect("ann").await;
    ann.rows("BEGIN").await.unwrap();
    ann.rows("DECLARE c CURSOR FOR SUBSCRIBE (SELECT name FROM mz_roles WHERE name IN ('bo', 'cy'))").await.unwrap();
    for (sql, expected) in [("", "1|bo"), ("CREATE ROLE cy", "1|cy"), ("DROP ROLE bo", "-1|bo")] {
        region.run("dev", sql).await;
        let rows = ann.rows("FETCH 1 c WITH (timeout = '30s')").await.unwrap().concat();
        assert_eq!(rows.split_once('|').unwrap().1, expected);
    }
}

#[tokio::test]
async fn the_wipe_for_real_servers_leaves_nothing_and_spares_one_in_use() {
    let in_use = Region::stand_in().await;
    let source = in_use.state().await;
    assert!(in_use.wipe().await.is_err());

    let region = Region::StandIn(StandIn::start().await.unwrap());
    region.wipe().await.unwrap();
    region.run("dev", EVERY_KIND).await;
    let mess = "GRANT CREATEDB ON SYSTEM TO PUBLIC; REVOKE USAGE ON CLUSTER quickstart FROM PUBLIC;
        ALTER DEFAULT PRIVILEGES FOR ALL ROLES GRANT SELECT ON TABLES TO PUBLIC, ann; GRANT team TO ann";
    region.run(ROOT, mess).await;
    region.wipe().await.unwrap();
    assert_same(&source, &region.state().await, "after the wipe");
    assert_same(&source, &in_use.state().await, "on the server in use");
}
