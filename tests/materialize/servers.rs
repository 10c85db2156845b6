//! Servers that are set up otherwise, or are newer than Grantree.

use grantree_app::api::{Answer, Outcome, StagePassword, Subject};
use grantree_testbed::materialize::ROOT;

use crate::desk::{Desk, assert_has};
use crate::edits::{SYSTEM, drop_role, grant, unassign};
use crate::region::{Region, assert_refused};

const T: &str = "table public.t";

#[tokio::test]
async fn with_checks_off_anyone_can_do_anything_and_grants_are_still_kept() {
    let region = Region::fresh().await;
    region.run(ROOT, "CREATE TABLE t (n int); ALTER SYSTEM SET enable_rbac_checks = false").await;
    region.run("bo", "SELECT n FROM t").await;

    let desk = Desk::open(&region, "ann").await;
    assert!(!desk.session.current().catalog().server.checks_privileges);
    let explanation = desk.explain("bo", "SELECT", T);
    assert_eq!((explanation.answer, explanation.holds), (Answer::Yes, false));
    assert!(explanation.notes.iter().any(|note| note.to_string().contains("enable_rbac_checks")), "{explanation:#?}");
    let between = desk.there_and_back([grant("bo", "SELECT", T), grant("bo", "CREATEDB", SYSTEM)]).await;
    assert_has(&between, &["table materialize.public.t: bo=r/mz_system", "system system: bo=B/mz_system"]);
}

#[tokio::test]
async fn in_cloud_only_one_s_own_superuser_status_is_known() {
    let (region, admin, member) = (Region::stand_in().await, "kim@example.com", "mzuri@example.com");
    region.switches().act_as_cloud(&[admin]);
    region.run("dev", "CREATE TABLE t (n int)").await;
    region.run(admin, "SELECT n FROM t").await;
    assert_refused(&mut region.connect(member).await, "SELECT n FROM t", "42501").await;

    for (user, answers) in [
        ("dev", [Answer::Unknown, Answer::Unknown, Answer::No]),
        (admin, [Answer::Yes, Answer::Unknown, Answer::No]),
        (member, [Answer::Unknown, Answer::No, Answer::No]),
    ] {
        let desk = Desk::open(&region, user).await;
        assert_eq!([admin, member, "team"].map(|role| desk.answer(role, "SELECT", T)), answers, "as {user}");
    }

    let desk = Desk::open(&region, admin).await;
    let applied = desk.attempt(&desk.review([grant(member, "SELECT", T)]).await).await;
    assert_eq!((applied.outcome, desk.answer(member, "SELECT", T)), (Outcome::Applied, Answer::Yes));
}

#[tokio::test]
async fn a_server_without_passwords_says_so_plainly() {
    let region = Region::stand_in().await;
    region.switches().act_as_cloud(&[]);
    let desk = Desk::open(&region, "dev").await;
    desk.session.stage_password(StagePassword { role: "bo".into(), password: Some("hush-hush".into()) }).unwrap();
    let review = desk.open_review(Subject::Pending).await;
    let applied = desk.attempt(&review).await;
    assert_eq!(applied.outcome, Outcome::Failed);
    assert!(format!("{:?}", applied.error).contains("no password sign-in"), "{:?}", applied.error);
}

#[tokio::test]
async fn a_membership_from_an_identity_provider_can_be_removed() {
    let region = Region::stand_in().await;
    region.switches().sync_group("team", "ann").unwrap();
    let desk = Desk::open(&region, "dev").await;
    assert_has(&desk.reading(), &["membership: ann in team by mz_jwt_sync"]);
    let entry = desk.apply(&desk.review([unassign("ann", "team")]).await).await;
    assert_eq!(region.rows("SELECT member FROM mz_role_members").await, [""; 0]);
    desk.undo(entry).await;
    assert_has(&region.state().await, &["membership: ann in team by mz_system"]);
}

#[tokio::test]
async fn an_unknown_kind_and_privilege_are_read_and_left_alone() {
    let region = Region::stand_in().await;
    region.switches().add_novelties("bo").unwrap();
    let desk = Desk::open(&region, ROOT).await;
    assert!(desk.session.current().catalog().objects.iter().any(|object| &*object.name == "novelty"));

    let applied = desk.attempt(&desk.review([grant("bo", "CREATEDB", SYSTEM)]).await).await;
    assert_eq!(applied.outcome, Outcome::Applied, "{:?}", applied.error);
    assert_has(&region.state().await, &["system system: bo=BQ/mz_system"]);
    let review = desk.review([drop_role("bo", None)]).await;
    assert!(!review.problems.is_empty(), "no statement can revoke what has no known name:\n{}", review.script);
}
