//! Plans that run a statement at a time: what they send, and what is left when one stops.

use std::collections::BTreeSet;

use grantree_app::api::{
    Attribute, Edit, Level, ListServerEvents, ObjectKind, Outcome, Range, StagePassword, StepStatus, Subject,
};
use grantree_testbed::PASSWORD;
use grantree_testbed::materialize::{Client, ROOT};

use crate::desk::{Desk, assert_has};
use crate::edits::{SYSTEM, by_default, create, drop_role, grant, object, set_owner};
use crate::region::{EVERY_KIND, Region, assert_refused, assert_same};

/// Every object of [`EVERY_KIND`] that can change owner.
const OBJECTS: [&str; 10] = [
    "database shop",
    "shop:schema sales",
    "cluster batch",
    "shop:table sales.orders",
    "shop:view sales.recent",
    "shop:materialized-view sales.totals",
    "shop:source sales.clicks",
    "shop:secret sales.token",
    "shop:type sales.tags",
    "shop:connection sales.bastion",
];

async fn furnished(region: Region) -> Region {
    region.run("dev", EVERY_KIND).await;
    region
}

async fn events(desk: &Desk<'_>) -> Vec<String> {
    let page = desk
        .session
        .list_server_events(ListServerEvents { role: None, search: String::new(), range: Range::FIRST })
        .await;
    page.unwrap().rows.into_iter().map(|row| format!("{}: {}", row.user.unwrap_or_default(), row.summary)).collect()
}

fn new_analyst() -> [Edit; 5] {
    [
        create("analyst"),
        Edit::assign("ann", "analyst"),
        grant("analyst", "USAGE", "cluster batch"),
        grant("analyst", "SELECT", "shop:source sales.clicks"),
        grant("analyst", "CREATEDB", SYSTEM),
    ]
}

/// Makes and undoes every change that Materialize has, but for those of passwords and logins.
async fn change_everything(desk: &Desk<'_>) {
    let (name, description) = ("Zoë \"Z\" o'Neil; --", "It's a \\ and a\nnew \u{202e}line");
    let mut edits = vec![
        Edit::CreateRole { name: name.into(), description: description.into(), login: false },
        Edit::DescribeRole { role: "bo".into(), description: "Ours".into() },
        Edit::SetSetting { role: "bo".into(), database: None, name: "cluster".into(), value: Some("batch".into()) },
        Edit::assign(name, "team"),
        Edit::assign("bo", "team"),
        by_default("PUBLIC", SYSTEM, "cluster", name, "USAGE"),
        by_default("dev", SYSTEM, "database", "public", "USAGE"),
        by_default("dev", "database shop", "schema", name, "ALL"),
    ];
    edits.extend(
        ["table", "type", "secret", "connection"].map(|kind| by_default("dev", "shop:schema sales", kind, name, "ALL")),
    );
    edits.extend(OBJECTS.iter().chain(&["network-policy office", SYSTEM]).map(|on| grant(name, "ALL", on)));
    let between = desk.there_and_back(edits).await;
    assert_has(
        &between,
        &[&format!("comment on {name}: {description}"), &format!("source shop.sales.clicks: {name}=r/dev")],
    );
    assert_eq!(between.iter().filter(|line| line.contains(&format!("{name}="))).count(), 12 + 6);

    let between = desk.there_and_back(OBJECTS.map(|of| set_owner(of, "org"))).await;
    assert_eq!(between.iter().filter(|line| line.starts_with("owner of") && line.ends_with(": org")).count(), 10);
    let between = desk.there_and_back([drop_role("dev", Some("org"))]).await;
    assert!(!between.contains("role: dev") && between.contains("owner of cluster batch: org"));
}

#[tokio::test]
async fn every_change_is_made_and_undone() {
    let region = furnished(Region::fresh().await).await;
    change_everything(&Desk::open(&region, ROOT).await).await;
}

/// The stand-in hands each statement to Materialize's parser, and `Region` fails the test if one is refused.
#[tokio::test]
async fn every_kind_of_statement_meets_materialize_s_parser() {
    let region = furnished(Region::stand_in().await).await;
    let sink =
        "CREATE SINK shop.sales.feed FROM shop.sales.totals INTO KAFKA CONNECTION shop.sales.bastion (TOPIC 't')";
    region.run(ROOT, &format!("{sink}; ALTER SINK shop.sales.feed OWNER TO ann")).await;
    let desk = Desk::open(&region, ROOT).await;
    change_everything(&desk).await;
    let mut feed = object("shop:table sales.feed");
    feed.kind = ObjectKind::Sink;
    let on = |attribute| Edit::SetAttribute { role: "bo".into(), attribute, on: true };
    let user = Edit::CreateRole { name: "cy".into(), description: String::new(), login: true };
    let owner = Edit::SetOwner { object: feed, owner: "bo".into() };
    desk.there_and_back([user, on(Attribute::Login), on(Attribute::Superuser), owner]).await;
    for password in [Some("it's \\ new"), None] {
        desk.session.stage_password(StagePassword { role: "bo".into(), password: password.map(Into::into) }).unwrap();
        desk.apply(&desk.open_review(Subject::Pending).await).await;
        let url = region.url("bo").replace(PASSWORD, "it%27s%20%5C%20new");
        assert_eq!(Client::connect(&url).await.is_ok(), password.is_some());
    }
    desk.session.refresh().await.unwrap();
    events(&desk).await;

    let mut log = region.switches().log();
    log.retain(|received| received.application == "grantree");
    let kinds: BTreeSet<&str> = log.iter().filter_map(|received| received.kind.as_deref()).collect();
    let expected = "select set_variable show_variable start_transaction declare fetch create_role alter_role drop_objects comment \
        grant_role revoke_role grant_privileges revoke_privileges alter_default_privileges alter_owner reassign_owned";
    assert_eq!(kinds, expected.split(' ').collect());
    let forms = "mz_audit_events, SET ,RESET ,IS NULL,PASSWORD NULL,NOLOGIN,NOSUPERUSER,ON SYSTEM,ON NETWORK POLICY,\
        FOR ALL ROLES,IN DATABASE,IN SCHEMA,ALTER SINK,ALTER SOURCE,ALTER MATERIALIZED VIEW";
    for form in forms.split(',') {
        assert!(log.iter().any(|received| received.sql.contains(form)), "nothing had `{form}`");
    }
}

#[tokio::test]
async fn a_preset_gives_all_that_reading_takes() {
    let region = furnished(Region::fresh().await).await;
    region.run(ROOT, "REVOKE USAGE ON CLUSTER quickstart FROM PUBLIC; ALTER ROLE bo SET cluster = quickstart").await;
    assert_refused(&mut region.connect("bo").await, "SELECT n FROM shop.sales.totals", "42501").await;
    let (desk, schemas) = (Desk::open(&region, ROOT).await, vec![object("shop:schema sales")]);
    desk.apply(&desk.review([Edit::Preset { role: "bo".into(), level: Level::Read, schemas, future: true }]).await)
        .await;
    region.run("dev", "CREATE TABLE shop.sales.later (n int)").await;
    for relation in ["orders", "recent", "totals", "clicks", "later"] {
        region.run("bo", &format!("SELECT * FROM shop.sales.{relation}")).await;
    }
    assert_refused(&mut region.connect("bo").await, "DELETE FROM shop.sales.orders", "42501").await;
}

#[tokio::test]
async fn an_administrator_drops_an_owner_only_from_inside_both_roles() {
    let region = Region::fresh().await;
    region.run(ROOT, "CREATE TABLE t (n int); ALTER TABLE t OWNER TO ann; GRANT SELECT ON TABLE t TO bo").await;
    let desk = Desk::open(&region, "dev").await;
    assert!(!desk.review([drop_role("ann", Some("team"))]).await.problems.is_empty());
    region.run("dev", "GRANT ann, team TO dev").await;
    desk.session.refresh().await.unwrap();
    let between = desk.there_and_back([drop_role("ann", Some("team"))]).await;
    assert_has(&between, &["owner of table materialize.public.t: team", "table materialize.public.t: bo=r/team"]);
}

#[tokio::test]
async fn a_plan_that_stops_halfway_says_where_and_can_be_undone_or_finished() {
    let region = furnished(Region::stand_in().await).await;
    let (before, desk) = (region.state().await, Desk::open(&region, ROOT).await);
    let stop_halfway = async || {
        region.switches().fail_statements("ON CLUSTER");
        let review = desk.review(new_analyst()).await;
        assert!(review.transactions.iter().all(|step| step.statements.len() == 1));
        let applied = desk.attempt(&review).await;
        region.switches().stop_failing();
        assert_eq!(applied.outcome, Outcome::Partial);
        assert_eq!(applied.steps.iter().filter(|step| step.status == StepStatus::Failed).count(), 1);
        assert!(format!("{:?}", applied.error).contains("`analyst` was created"), "{:?}", applied.error);
        let state = region.state().await;
        let done = applied.steps.iter().filter(|step| step.status == StepStatus::Done).count();
        assert_eq!(state.difference(&before).count(), done);
        assert_same(&state, &desk.reading(), "as read after the failure");
        (applied.entry, applied.steps.len() - done)
    };

    desk.undo(stop_halfway().await.0).await;
    assert_same(&before, &region.state().await, "after undoing the half");

    let (entry, left) = stop_halfway().await;
    let rest = desk.open_review(Subject::Resume { entry }).await;
    assert_eq!(rest.transactions.len(), left, "{}", rest.script);
    let finished = desk.apply(&rest).await;
    assert_eq!(region.state().await.difference(&before).count(), 5);
    desk.undo(finished).await;
    assert_same(&before, &region.state().await, "after undoing both halves");
}

#[tokio::test]
async fn a_statement_whose_answer_is_lost_is_found_to_have_run() {
    let region = furnished(Region::stand_in().await).await;
    let (before, desk) = (region.state().await, Desk::open(&region, ROOT).await);
    region.switches().hang_up_after("CREATE ROLE");
    let applied = desk.attempt(&desk.review(new_analyst()).await).await;
    assert_eq!((applied.outcome, applied.steps[0].status), (Outcome::Partial, StepStatus::Done), "{applied:#?}");
    desk.apply(&desk.open_review(Subject::Resume { entry: applied.entry }).await).await;
    assert_eq!(region.state().await.difference(&before).count(), 5);
}

#[tokio::test]
async fn the_server_s_own_record_is_put_in_words() {
    let region = furnished(Region::fresh().await).await;
    let script = "CREATE ROLE cy; GRANT cy TO dev; GRANT USAGE ON SCHEMA shop.sales TO PUBLIC;
        GRANT SELECT ON TABLE shop.sales.totals TO bo; REVOKE CREATE ON CLUSTER batch FROM dev;
        ALTER DEFAULT PRIVILEGES FOR ROLE dev GRANT SELECT ON TABLES TO bo; DROP ROLE team";
    region.run("dev", script).await;
    let expected = [
        "dev: Drop role team",
        "dev: Grant SELECT on each new table of dev to bo",
        "dev: Revoke CREATE on cluster batch from dev",
        "dev: Grant SELECT on materialized view sales.totals to bo",
        "dev: Grant USAGE on schema sales to PUBLIC",
        "dev: Grant cy to dev",
        "dev: Create role cy",
    ];
    assert_eq!(events(&Desk::open(&region, "ann").await).await[..expected.len()], expected);
}
