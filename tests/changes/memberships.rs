//! Memberships, their grantors and their options.

use grantree_app::api::{Attribute, Edit, MembershipOptions};
use grantree_testbed::DEFAULT_MAJOR;
use sqlx::Executor;

use crate::desk::*;
use crate::edits::*;

#[tokio::test]
async fn loops_are_refused_and_paths_to_superuser_pointed_out() {
    let desk =
        Desk::new(DEFAULT_MAJOR, "postgres", "GRANT team TO ann; GRANT ann TO bo; CREATE ROLE boss SUPERUSER;").await;
    assert_eq!(
        problems(&desk.review([Edit::assign("team", "bo")]).await),
        ["this would make a loop: team → bo → ann → team"]
    );
    desk.there_and_back([unassign("ann", "team"), Edit::assign("team", "bo")], async |_| {
        assert!(desk.is("pg_has_role('team', 'ann', 'USAGE')").await)
    })
    .await;
    let review = desk.review([Edit::assign("ann", "boss")]).await;
    assert_eq!(
        warnings(&review),
        ["ann", "bo"].map(|role| format!("`{role}` will be able to become a superuser through `boss`"))
    );
    let review = desk.review([Edit::assign("ann", "own"), Edit::assign("adm", "own")]).await;
    assert_eq!(statements(&review), ["GRANT own TO ann, adm;"]);
}

#[tokio::test]
async fn removing_a_member_removes_every_grantors_row() {
    let script =
        "GRANT team TO adm WITH ADMIN TRUE; GRANT team TO ann; SET ROLE adm; GRANT team TO ann WITH INHERIT FALSE;";
    let desk = Desk::new(16, "postgres", script).await;
    desk.there_and_back([unassign("ann", "team")], async |review| {
        assert_eq!(statements(review), ["REVOKE team FROM ann GRANTED BY adm;", "REVOKE team FROM ann;"]);
        assert!(!desk.is("pg_has_role('ann', 'team', 'MEMBER')").await);
    })
    .await;
    let options = MembershipOptions { set: Some(false), ..Default::default() };
    let edit = Edit::Assign { member: "ann".into(), role: "team".into(), options, cascade: false };
    desk.there_and_back([edit], async |_| assert!(!desk.is("pg_has_role('ann', 'team', 'SET')").await)).await;

    let review = desk.as_user("adm").await.review([unassign("ann", "team")]).await;
    assert_eq!(
        problems(&review),
        [
            "`adm` may not remove `ann` from `team`: that takes the rights of `postgres`, who granted it; `postgres` could"
        ]
    );
}

#[tokio::test]
async fn cascade_is_never_added_unasked() {
    let script = "GRANT team TO ann WITH ADMIN OPTION; SET ROLE ann; GRANT team TO bo;";
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", script).await;
    let refused = desk.review([unassign("ann", "team")]).await;
    assert_eq!(problems(&refused), ["`ann` granted `team` to `bo`, who would lose it too"]);
    desk.there_and_back(fix(&refused), async |review| {
        assert_eq!(statements(review), ["REVOKE team FROM ann CASCADE;"])
    })
    .await;
    assert_eq!(warnings(&refused), ["those whom `ann` granted `team` can keep it, if another role grants it again"]);
    let keeping = refused.warnings[0].fix.clone().unwrap().edits;
    desk.there_and_back(keeping, async |_| assert_eq!(desk.members("team").await, "bo")).await;

    // Up to 15 nothing depends on a grantor.
    let desk = Desk::new(15, "postgres", script).await;
    desk.there_and_back([unassign("ann", "team")], async |_| {
        assert!(desk.is("pg_has_role('bo', 'team', 'USAGE')").await)
    })
    .await;
}

#[tokio::test]
async fn the_inherit_attribute_changes_memberships_only_up_to_15() {
    for major in [15, 16] {
        let desk = Desk::new(major, "postgres", "GRANT SELECT ON s.t TO team; GRANT team TO ann;").await;
        desk.there_and_back([attribute("ann", Attribute::Inherit, false)], async |review| {
            assert_eq!((review.losing.users == 0, desk.lets("ann", "TABLE s.t").await), (major == 16, major == 16));
        })
        .await;
    }
}

#[tokio::test]
async fn a_session_that_has_switched_role_can_be_ended_with_the_membership() {
    let desk = Desk::new(
        DEFAULT_MAJOR,
        "postgres",
        "GRANT SELECT ON s.t TO team; GRANT team TO ann, own; GRANT own TO bo; GRANT team TO bo;",
    )
    .await;
    let review = desk.review([unassign("bo", "team")]).await;
    assert_eq!(warnings(&review), ["`bo` will still be in `team`, through `own`"]);

    let mut switched = desk.server.connect_as("ann", "postgres").await.unwrap();
    switched.execute("SET ROLE team").await.unwrap();
    let review = desk.review([unassign("ann", "team")]).await;
    assert!(warnings(&review)[0].ends_with("will fail: `ann` cannot SET ROLE to `team` (`SET ROLE team`)"));
    assert_eq!(
        warnings(&review)[1..],
        ["open sessions of `ann` that have done SET ROLE keep that access until they end"]
    );
    desk.apply(&review).await;
    switched.execute("TABLE s.t").await.unwrap();
    desk.change(fix(&review)).await;
    assert!(switched.execute("SELECT pg_sleep(10)").await.is_err());
}
