//! Setting, moving and lifting dates, on this computer and in the team schema.

use grantree_app::api::{Edit, ExportSnapshot, MembershipOptions, Recipe, SnapshotRef, StageEdits};
use grantree_app::connections::Source;

use super::support::{ADM_MANAGES_TEAM, LATER, LATEST, NONE, PAST, install, until};
use crate::desk::{Desk, fix, problems, warnings};
use crate::edits::{create, drop_role, rename, unassign};

/// A version, and how a row of `Desk::timed` ends when the dates are kept there.
type Setting = (u32, &'static str);

const OLD_LOCAL: Setting = (14, "");
const OLD_SHARED: Setting = (14, " shared");
const NEW_LOCAL: Setting = (18, "");
const NEW_SHARED: Setting = (18, " shared");

async fn in_each(settings: &[Setting], script: &str, check: impl AsyncFn(&Desk, &str)) {
    for &(major, shared) in settings {
        let desk = Desk::new(major, "postgres", &format!("{ADM_MANAGES_TEAM}{script}")).await;
        if !shared.is_empty() {
            desk.change([install("postgres")]).await;
        }
        eprintln!("on {major}{shared}");
        check(&desk, shared).await;
    }
}

fn end_early(desk: &Desk) -> Edit {
    let row = desk.session.all_timed().remove(0);
    Edit::EndTimed { member: row.member, role: row.role, grantor: row.grantor, due: None }
}

#[tokio::test]
async fn a_date_is_set_extended_lifted_and_ended_and_each_is_undone() {
    in_each(&[OLD_LOCAL, NEW_SHARED], "", async |desk, shared| {
        let first = desk.change([until("ann", "team", LATER)]).await;
        let row = desk.session.all_timed().remove(0);
        assert_eq!([&*row.set_by, &row.reason, &row.until], ["postgres", "on call", LATER]);
        let is = async |members: &str, year: Option<u32>| {
            let timed = Vec::from_iter(year.map(|year| format!("ann team {year}{shared}")));
            assert_eq!((desk.members("team").await.as_str(), desk.timed().await), (members, timed));
        };
        is("ann", Some(2100)).await;
        for (edit, members, year) in [
            (until("ann", "team", LATEST), "ann", Some(2200)),
            (Edit::assign("ann", "team"), "ann", None),
            (end_early(desk), "", None),
            (unassign("ann", "team"), "", None),
        ] {
            let review = desk.review([edit.clone()]).await;
            let is_permanent = warnings(&review).iter().any(|warning| warning.ends_with("permanently"));
            assert_eq!(
                (is_permanent, review.undo_limits.len()),
                (matches!(edit, Edit::Assign { .. }), 0),
                "{review:#?}"
            );
            let entry = desk.apply(&review).await;
            is(members, year).await;
            desk.undo(entry).await;
            is("ann", Some(2100)).await;
        }
        desk.undo(first).await;
        is("", None).await;

        for bad in ["tomorrow", "2100-01-01", "1960-01-01T00:00:00Z", ""] {
            assert!(problems(&desk.review([until("ann", "team", bad)]).await)[0].contains("is not"), "{bad}");
        }
    })
    .await;
}

#[tokio::test]
async fn a_permanent_membership_never_becomes_timed_by_accident() {
    in_each(
        &[OLD_SHARED, NEW_LOCAL],
        "GRANT team TO bo; CREATE ROLE cy LOGIN; CREATE ROLE di LOGIN IN ROLE team;",
        async |desk, shared| {
            let refused = desk.review([until("bo", "team", LATER)]).await;
            assert!(problems(&refused)[0].contains("permanently, and would lose"));
            let entry = desk.change(fix(&refused)).await;
            assert_eq!(desk.timed().await, [format!("bo team 2100{shared}")]);
            desk.undo(entry).await;

            // Taking a removal back in the pending bar leaves the membership as it was.
            let stage = |edit| desk.session.stage_edits(StageEdits { edits: vec![edit], replacing: None }).unwrap();
            stage(unassign("bo", "team"));
            stage(Edit::assign("bo", "team"));
            assert!(stage(until("bo", "team", LATER)).edits.iter().any(|edit| edit.problem.is_some()));

            // A copy gets the date too, unless it has the role permanently already.
            desk.change([until("ann", "team", PAST)]).await;
            desk.change([Edit::CloneRole { source: "ann".into(), name: "twin".into() }]).await;
            desk.cook(Recipe::SameAccess { role: "cy".into(), like: "ann".into(), exactly: true }).await;
            desk.cook(Recipe::SameAccess { role: "di".into(), like: "ann".into(), exactly: false }).await;
            let overdue = |name| format!("{name} team 2020{shared}");
            assert_eq!(desk.timed().await, ["ann", "cy", "twin"].map(overdue));

            // Asking for exactly the same access is no accident.
            let exactly = Recipe::SameAccess { role: "di".into(), like: "ann".into(), exactly: true };
            let entry = desk.change(desk.draft(exactly).await.unwrap().0).await;
            assert_eq!(desk.timed().await, ["ann", "cy", "di", "twin"].map(overdue));
            desk.undo(entry).await;
            assert_eq!(desk.timed().await, ["ann", "cy", "twin"].map(overdue));

            // A date does not outlive its grant, to fall on the next.
            desk.meddle("REVOKE team FROM ann; DROP OWNED BY twin; DROP ROLE twin; CREATE ROLE twin IN ROLE team")
                .await;
            desk.change([Edit::assign("ann", "team")]).await;
            desk.meddle("REVOKE team FROM cy").await;
            assert_eq!(desk.expire().await, []);
            desk.meddle("GRANT team TO cy").await;
            assert_eq!((desk.timed().await, desk.expire().await), (vec![], vec![]));
            assert_eq!(desk.members("team").await, "ann,bo,cy,di,twin");
        },
    )
    .await;
}

#[tokio::test]
async fn a_date_follows_new_and_renamed_roles_and_goes_with_dropped_ones() {
    in_each(&[OLD_LOCAL, NEW_SHARED], "CREATE ROLE spare;", async |desk, shared| {
        const ODD: &str = "It's \"odd\"; --";
        let new = Recipe::NewUser { name: ODD.into(), description: String::new(), member_of: vec![], like: None };
        let edits =
            [create("fresh"), until(ODD, "team", PAST), until("ann", "fresh", PAST), until("bo", "spare", PAST)];
        desk.change(desk.draft(new).await.unwrap().0.into_iter().chain(edits)).await;
        desk.meddle("ALTER ROLE fresh RENAME TO stale; CREATE ROLE fresh; GRANT fresh TO ann").await;
        desk.change([rename("team", "crew"), drop_role("spare", None)]).await;
        assert_eq!(desk.timed().await, [format!("{ODD} crew 2020{shared}"), format!("ann stale 2020{shared}")]);

        // A change of options is no change of date.
        let options = MembershipOptions { admin: Some(true), ..Default::default() };
        desk.change([Edit::Assign { member: "ann".into(), role: "stale".into(), options, cascade: false }]).await;
        assert_eq!(desk.expire().await.len(), 2);
        assert_eq!(
            [desk.members("crew").await, desk.members("stale").await, desk.members("fresh").await],
            ["", "", "ann"]
        );
    })
    .await;
}

#[tokio::test]
async fn a_date_outlives_its_grantor() {
    in_each(&[OLD_LOCAL, OLD_SHARED, NEW_SHARED], "CREATE ROLE cy;", async |desk, shared| {
        let adm = desk.as_user("adm").await;
        adm.change(["ann", "bo", "cy"].map(|member| until(member, "team", PAST))).await;
        drop(adm);
        desk.change([drop_role("adm", Some("own"))]).await;
        assert_eq!(desk.timed().await.len(), 3);
        desk.change([Edit::assign("ann", "team"), until("bo", "team", LATER)]).await;
        assert_eq!(desk.timed().await, [format!("bo team 2100{shared}"), format!("cy team 2020{shared}")]);
        assert_eq!(desk.expire().await.len(), 1);
        assert_eq!(desk.members("team").await, "ann,bo");
    })
    .await;
}

#[tokio::test]
async fn a_snapshot_keeps_the_dates_and_ends_nothing() {
    let desk = Desk::new(18, "postgres", "").await;
    desk.change([until("ann", "team", PAST)]).await;
    let path = desk.home.path().join("now.grantree").display().to_string();
    desk.session.export_snapshot(&ExportSnapshot { path: path.clone(), include_host: false }).unwrap();
    let source: SnapshotRef = desk.connections.snapshot_named(&Source::Text(path)).await.unwrap();
    let snapshot = desk.connections.open_snapshot(source).await.unwrap();
    assert_eq!(snapshot.all_timed(), desk.session.all_timed());
    assert!(snapshot.allow_expiry(None).unwrap_err().message.contains("is a snapshot"));
    assert_eq!(snapshot.due().unwrap().edits.len(), 1);
    assert_eq!(desk.on_another_computer("postgres").await.timed().await, NONE);
}
