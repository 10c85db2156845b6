//! Undo never overwrites, and the audit trail keeps the story.

use grantree_app::api::{AuditFilter, Edit, ExportAudit, Subject};
use grantree_testbed::DEFAULT_MAJOR;

use crate::desk::*;
use crate::edits::*;

#[tokio::test]
async fn what_has_been_changed_since_is_a_conflict_and_the_rest_is_left_alone() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", "CREATE TABLE s.u ();").await;
    let with_option = Edit::Grant {
        role: Some("team".into()),
        objects: vec![object("table s.t")],
        privileges: vec!["DELETE".into()],
        grantable: true,
    };
    let put = Edit::PutPolicy { table: object("table s.t"), replaces: None, policy: policy("p", &["public"], "id>0") };
    for (edit, since, conflict) in [
        (
            grant("ann", "SELECT", "table s.t"),
            "GRANT SELECT ON s.t TO ann WITH GRANT OPTION",
            "what `own` grants `ann` on table `s.t` is SELECT (may grant SELECT), not SELECT",
        ),
        (with_option, "SET ROLE team; GRANT DELETE ON s.t TO bo", "`team` has granted DELETE on table `s.t` to `bo`"),
        (
            grant("ann", "SELECT", "table s.u"),
            "DROP TABLE s.u; CREATE TABLE s.u (); GRANT SELECT ON s.u TO ann",
            "table `s.u` has been replaced by another of that name",
        ),
        (create("new"), "GRANT new TO ann", "`new` is now assigned to 1 user"),
        (create("newer"), "ALTER ROLE newer LOGIN", "LOGIN of `newer` is on"),
        (rename("adm", "admin"), "CREATE ROLE adm", "there is already a role named `adm`"),
        (
            Edit::assign("bo", "team"),
            "REVOKE team FROM bo",
            "the membership of `bo` in `team` granted by `postgres` is absent, not present",
        ),
        (
            put,
            "ALTER POLICY p ON s.t USING (id > 1)",
            "policy `p` on table `s.t` is `FOR ALL TO PUBLIC USING (id > 1)`, not `FOR ALL TO PUBLIC USING (id > 0)`",
        ),
    ] {
        let entry = desk.change([edit]).await;
        desk.run(since).await;
        let review = desk.open_review(Subject::Undo { entry }).await;
        assert_eq!(
            problems(&review)
                .iter()
                .map(|problem| problem.trim_start_matches("this has been changed since: "))
                .collect::<Vec<_>>(),
            [conflict]
        );
        assert!(desk.attempt(&review).await.is_err());
    }
    let entry = desk.change([grant("bo", "SELECT", "table s.t")]).await;
    desk.run("GRANT INSERT ON s.t TO bo").await;
    desk.undo(entry).await;
    assert!(
        desk.is("has_table_privilege('bo', 's.t', 'INSERT') AND NOT has_table_privilege('bo', 's.t', 'SELECT')").await
    );
}

#[tokio::test]
async fn a_grantor_who_cannot_grant_again_is_announced_beforehand() {
    let script =
        "GRANT own TO adm; GRANT SELECT ON s.t TO ann WITH GRANT OPTION; SET ROLE ann; GRANT SELECT ON s.t TO bo;";
    let desk = Desk::new(DEFAULT_MAJOR, "adm", script).await;
    let review = desk.review([revoke("ann", "SELECT", "table s.t").with_cascade().unwrap()]).await;
    let limits = ["`bo` would have SELECT on table `s.t` as granted by `own` rather than `ann`"];
    assert_eq!(review.undo_limits, limits);
    let undo = desk.open_review(Subject::Undo { entry: desk.apply(&review).await }).await;
    assert_eq!(undo.undo_limits, limits);
    desk.apply(&undo).await;
    assert!(desk.lets("bo", "TABLE s.t").await);
}

#[tokio::test]
async fn the_trail_follows_renames_and_exports_names_as_text() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", "").await;
    let granted = desk.change([grant("ann", "SELECT", "table s.t")]).await;
    let other = desk.change([grant("bo", "SELECT", "table s.t")]).await;
    let renamed = desk.change([rename("ann", "=anna")]).await;
    let undo = desk.undo(other).await;
    let trail = desk.session.trail(&desk.connections).await.unwrap();
    let ids = |filter| trail.details(&filter).unwrap().iter().map(|entry| entry.row.id).collect::<Vec<_>>();
    assert_eq!(ids(AuditFilter { role: Some("=anna".into()), ..Default::default() }), [renamed, granted]);
    assert_eq!(ids(AuditFilter { search: "revoke BO".into(), ..Default::default() }), [undo]);
    assert_eq!(ids(AuditFilter { since: Some("2999-01-01T00:00:00Z".into()), ..Default::default() }), [0; 0]);
    assert_eq!(trail.latest_to_undo().unwrap(), Subject::Undo { entry: renamed });

    let entry = &desk.trail().await[2];
    assert_eq!(
        (entry.row.undone_by, entry.row.can_undo, &*entry.row.role, entry.row.reason.as_deref()),
        (Some(undo), false, "postgres", Some("a test"))
    );
    assert_eq!(
        (&*entry.impact, entry.server_id.clone().unwrap()),
        ("bo gains 1 privilege\n", desk.text("SELECT system_identifier FROM pg_control_system()").await)
    );

    desk.change([grant("=anna", "INSERT", "table s.t")]).await;
    let trail = desk.session.trail(&desk.connections).await.unwrap();
    for (name, expected) in
        [("trail.csv", "\"'=anna gains 1 privilege\n\""), ("trail.json", "\"impact\": \"=anna gains 1 privilege\\n\"")]
    {
        let path = desk.home.path().join(name);
        assert_eq!(
            trail.export(&ExportAudit { filter: AuditFilter::default(), path: path.display().to_string() }).unwrap(),
            5
        );
        assert!(std::fs::read_to_string(path).unwrap().contains(expected));
    }
}
