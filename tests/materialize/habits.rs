//! What Materialize does otherwise than one would guess from its catalog.

use std::collections::BTreeSet;

use grantree_app::api::{Answer, Edit, FutureQuestion, ListDefaults, ObjectKind, Range, Recipe, Review};
use grantree_remote::connect::Connector;
use grantree_testbed::materialize::{Client, ROOT};

use crate::desk::{Desk, assert_has};
use crate::edits::{drop_role, object, revoke, set_owner};
use crate::region::{Region, assert_refused};

const SOURCE: &str = "CREATE SOURCE ticks FROM LOAD GENERATOR COUNTER; CREATE TABLE filled FROM SOURCE ticks";

fn says(review: &Review, id: &str, words: &str) -> bool {
    review.warnings.iter().any(|warning| warning.id.as_str() == id && warning.message.contains(words))
}

async fn failure_as(region: &Region, user: &str) -> String {
    let error = grantree_remote::read(&Connector::parse(&region.url(user)).unwrap(), &|_| {}).await.unwrap_err();
    format!("{:?}", grantree_app::AppError::from(error))
}

fn disable(user: &str) -> Recipe {
    Recipe::Disable { users: vec![user.into()], end_sessions: false }
}

#[tokio::test]
async fn in_cloud_nothing_claims_to_shut_a_user_out_and_any_login_may_be_an_admin() {
    let region = Region::stand_in().await;
    region.switches().act_as_cloud(&["robot"]);
    region.run("dev", "CREATE TABLE t (n int)").await;
    region.run("robot", "SELECT n FROM t").await;
    region.run("kim@example.com", "SELECT 1").await;
    let desk = Desk::in_cloud(&region, ROOT).await;
    assert!(desk.session.session_info().unwrap().server.starts_with("Materialize Cloud"));
    for user in ["robot", "kim@example.com"] {
        assert_eq!(desk.answer(user, "SELECT", "table public.t"), Answer::Unknown);
        assert!(desk.session.draft_edits(disable(user)).unwrap_err().message.contains("organisation"));
        let leaving = Recipe::Offboard { user: user.into(), end_sessions: false, heir: None, drop: false };
        assert!(desk.session.draft_edits(leaving).unwrap().notes[0].contains("organisation"));
    }
    let no_login =
        Edit::SetAttribute { role: "robot".into(), attribute: grantree_app::api::Attribute::Login, on: false };
    for edit in [no_login, drop_role("kim@example.com", None)] {
        let review = desk.review([edit]).await;
        assert!(says(&review, "still-signs-in", "will still be able to sign in"), "{:#?}", review.warnings);
        desk.apply(&review).await;
        if review.script.contains("NOLOGIN") {
            assert!(Client::connect(&region.url("robot")).await.is_ok());
        }
    }
    assert!(Client::connect(&region.url("kim@example.com")).await.is_ok());
}

#[tokio::test]
async fn where_passwords_are_checked_a_new_user_signs_in_and_a_disabled_one_does_not() {
    let (region, user) = (Region::stand_in().await, "kim@example.com");
    region.switches().check_logins();
    let desk = Desk::open(&region, ROOT).await;
    let joining = Recipe::NewUser { name: user.into(), description: String::new(), member_of: Vec::new(), like: None };
    for (recipe, signs_in) in [(joining, true), (disable(user), false)] {
        let review = desk.review(desk.session.draft_edits(recipe).unwrap().edits).await;
        assert_eq!(says(&review, "still-signs-in", "only if the server checks passwords"), !signs_in);
        desk.apply(&review).await;
        assert_eq!(Client::connect(&region.url(user)).await.is_ok(), signs_in);
    }
}

#[tokio::test]
async fn a_network_policy_may_name_a_role_that_is_gone() {
    let region = Region::stand_in().await;
    region.run(ROOT, r#"GRANT USAGE ON NETWORK POLICY "default" TO bo; DROP ROLE bo"#).await;
    let reading = Desk::open(&region, ROOT).await.reading();
    assert!(reading.iter().any(|line| line.starts_with("network-policy default: (dropped role u")), "{reading:#?}");
}

#[tokio::test]
async fn what_a_view_only_stores_allows_nothing_and_can_be_revoked() {
    let region = Region::stand_in().await;
    region.run("dev", "CREATE VIEW v AS SELECT 1; GRANT ALL ON TABLE v TO ann, bo").await;
    let desk = Desk::open(&region, ROOT).await;
    let why = desk.explain("ann", "INSERT", "view public.v");
    assert!(why.answer == Answer::No && format!("{why:?}").contains("allows nothing"), "{why:#?}");
    let leaving = Recipe::Offboard { user: "bo".into(), end_sessions: false, heir: None, drop: true };
    let edits = [vec![revoke("ann", "ALL", "view public.v")], desk.session.draft_edits(leaving).unwrap().edits];
    let between = desk.there_and_back(edits.concat()).await;
    assert!(!between.iter().any(|line| line.contains("ann=") || line.contains("bo=")), "{between:#?}");
}

#[tokio::test]
async fn a_change_is_read_back_whatever_the_roles_isolation_and_a_search_path_keeps_its_case() {
    let region = Region::stand_in().await;
    region.run(ROOT, "ALTER ROLE dev SET transaction_isolation = 'serializable'").await;
    let desk = Desk::open(&region, "dev").await;
    let value = Some(r#""$user", "Sales", public"#.to_owned());
    let edit = Edit::SetSetting { role: "ann".into(), database: None, name: "search_path".into(), value };
    let applied = desk.attempt(&desk.review([edit]).await).await;
    assert_eq!((applied.outcome, applied.error), (grantree_app::api::Outcome::Applied, None));
    assert_has(&region.state().await, &["setting of ann: search_path=$user, Sales, public"]);
}

#[tokio::test]
async fn a_source_takes_its_progress_along_and_a_table_that_it_fills_takes_no_writes() {
    let region = Region::stand_in().await;
    region.run("dev", SOURCE).await;
    let desk = Desk::open(&region, ROOT).await;
    let between = desk.there_and_back([set_owner("source public.ticks", "ann")]).await;
    assert_has(&between, &["owner of source materialize.public.ticks_progress: ann"]);
    assert_refused(&mut region.connect("dev").await, "INSERT INTO filled VALUES (1)", "XX000").await;
    let why = desk.explain("dev", "INSERT", "table public.filled");
    assert!(why.answer == Answer::No && format!("{why:?}").contains("filled from a source"), "{why:#?}");
    desk.there_and_back([drop_role("dev", Some("ann"))]).await;
}

#[tokio::test]
async fn default_privileges_are_told_by_their_effect() {
    let region = Region::stand_in().await;
    region
        .run(ROOT, "GRANT team TO ann; ALTER DEFAULT PRIVILEGES FOR ROLE dev GRANT SELECT, INSERT ON TABLES TO team")
        .await;
    let desk = Desk::open(&region, ROOT).await;
    for role in ["ann", "bo"] {
        let request = ListDefaults { role: Some(role.into()), within: None, range: Range::FIRST };
        let rows = desk.session.list_defaults(request).unwrap().rows.into_iter();
        let ours: BTreeSet<String> = rows.flat_map(|row| row.privileges).collect();
        let theirs = region.rows(&format!("SHOW DEFAULT PRIVILEGES FOR {role}")).await;
        assert_eq!(
            ours,
            theirs.iter().map(|row| row.rsplit(['|', ' ']).next().unwrap().to_owned()).collect(),
            "{role}"
        );
    }
    region.run("dev", "CREATE TABLE t (n int); CREATE VIEW v AS SELECT 1").await;
    assert_has(
        &region.state().await,
        &["table materialize.public.t: team=ar/dev", "view materialize.public.v: team=r/dev"],
    );
    for (kind, expected) in [(ObjectKind::Table, &["INSERT", "SELECT"][..]), (ObjectKind::View, &["SELECT"])] {
        let future = desk.session.future_grants(FutureQuestion { within: object("schema public"), kind }).unwrap();
        let grants = future.creators.into_iter().find(|one| one.creator == "dev").unwrap().grants;
        assert_eq!(Vec::from_iter(BTreeSet::from_iter(grants.iter().map(|grant| grant.privilege.as_str()))), expected);
    }
}

#[tokio::test]
async fn a_restricted_role_an_old_release_and_a_full_server_are_each_named() {
    let region = Region::stand_in().await;
    region.run(ROOT, "ALTER ROLE ann SET restrict_to_user_objects = true").await;
    assert_refused(&mut region.connect("ann").await, "SELECT name FROM mz_roles", "42501").await;
    let desk = Desk::open(&region, "dev").await;
    assert_eq!(
        ["ann", "bo"].map(|role| desk.answer(role, "SELECT", "table mz_catalog.mz_roles")),
        [Answer::No, Answer::Yes]
    );
    let freeing =
        Edit::SetSetting { role: "ann".into(), database: None, name: "restrict_to_user_objects".into(), value: None };
    assert!(desk.review([freeing]).await.problems[0].message.contains("superuser"));
    assert!(failure_as(&region, "ann").await.contains("restrict_to_user_objects"));
    region.switches().become_old().await.unwrap();
    assert!(failure_as(&region, "bo").await.contains("this server is Materialize v0.140"));
    region.switches().reach_connection_limit();
    assert!(failure_as(&region, "bo").await.contains("no connection to spare"));
}

#[tokio::test]
async fn a_review_goes_by_the_activity_log_or_says_that_it_cannot() {
    let region = Region::stand_in().await;
    region.run("dev", "CREATE TABLE t (n int); GRANT SELECT ON t TO bo").await;
    region.run("bo", "SELECT n FROM t WHERE n = 77").await;
    let review = Desk::open(&region, ROOT).await.review([revoke("bo", "SELECT", "table public.t")]).await;
    assert!(says(&review, "breaks-statement", "SELECT n FROM t WHERE n = $1"), "{review:#?}");
    assert!(review.evidence[1].contains("is a sample"), "{:?}", review.evidence);
    let review = Desk::open(&region, "dev").await.review([revoke("bo", "SELECT", "table public.t")]).await;
    assert!(review.evidence[0].contains("no evidence"), "{:?}", review.evidence);
}
