//! The pending bar, the matrix, and pending edits shown in place.

use grantree_app::api::{
    Direction, Edit, EditRef, GrantState, Label, ListHolders, ListMatrix, ListPrivileges, ListRelatives, Mark,
    MatrixScope, ObjectKind, Origin, Pending, PreviewPrivileges, Range, RoleRef, RowKey, SetCells, Share, StageEdits,
    Subject,
};
use grantree_testbed::DEFAULT_MAJOR;

use crate::desk::*;
use crate::edits::*;

fn stage(desk: &Desk, edit: Edit) -> Pending {
    desk.session.stage_edits(StageEdits { edits: vec![edit], replacing: None }).unwrap()
}

fn titles(pending: &Pending) -> Vec<&str> {
    pending.edits.iter().map(|edit| edit.title.as_str()).collect()
}

#[tokio::test]
async fn changing_ones_mind_leaves_no_trace_and_edits_outlive_a_refresh() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", "GRANT team TO ann;").await;
    stage(&desk, grant("bo", "SELECT,INSERT", "table s.t"));
    stage(&desk, unassign("ann", "team"));
    stage(&desk, revoke("bo", "INSERT", "table s.t"));
    stage(&desk, Edit::assign("ann", "team"));
    let pending = stage(&desk, create("new"));
    assert_eq!((titles(&pending), pending.gaining.users), (vec!["Grant SELECT on s.t to bo", "Create role new"], 1));

    desk.run("CREATE ROLE aaa; CREATE ROLE new").await;
    desk.session.refresh().await.unwrap();
    let pending = desk.session.pending_edits().unwrap();
    assert_eq!(pending.edits[1].problem.as_ref().unwrap().message, "there is already a role named `new`");
    assert_eq!(
        titles(&desk.session.unstage_edit(EditRef { id: pending.edits[1].id }).unwrap()),
        ["Grant SELECT on s.t to bo"]
    );
    desk.apply(&desk.open_review(Subject::Pending).await).await;
    assert_eq!(titles(&desk.session.pending_edits().unwrap()), [""; 0]);
}

#[tokio::test]
async fn screens_show_pending_edits_in_place() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", "GRANT SELECT ON s.t TO team; GRANT team TO ann;").await;
    let session = &desk.session;
    // The name clashes, and the preview is still of the new role rather than the old.
    let edits = vec![create("own"), Edit::assign("own", "team")];
    let preview =
        session.preview_privileges(PreviewPrivileges { edits, role: "own".into(), range: Range::FIRST }).unwrap();
    assert_eq!(preview.rows.iter().map(|row| &row.object.name).collect::<Vec<_>>(), ["s", "s.t"]);

    session.stage_verbatim(vec![
        unassign("ann", "team"),
        create("new"),
        Edit::assign("new", "team"),
        grant("ann", "INSERT", "table s.t"),
        drop_role("bo", None),
    ]);
    let mark = |role: &str| session.role_detail(RoleRef { role: role.into() }).unwrap().summary.pending;
    assert_eq!(
        ["new", "ann", "bo", "own"].map(mark),
        [Some(Mark::Added), Some(Mark::Changed), Some(Mark::Removed), None]
    );
    let members = session.list_relatives(ListRelatives {
        role: "team".into(),
        direction: Direction::Down,
        search: String::new(),
        range: Range::FIRST,
    });
    let members: Vec<_> = members.unwrap().rows.into_iter().map(|row| (row.name, row.pending)).collect();
    assert_eq!(members, [("ann".into(), Some(Mark::Removed)), ("new".into(), Some(Mark::Added))]);

    let request = ListPrivileges {
        role: "ann".into(),
        search: "s.t".into(),
        kind: None,
        database: None,
        include_public: false,
        range: Range::FIRST,
    };
    let own = session.list_privileges(request).unwrap().page.rows.remove(0).access;
    let request = ListHolders {
        object: object("table s.t"),
        search: "ann".into(),
        privilege: None,
        labels: vec![Label::User],
        range: Range::FIRST,
    };
    for access in [own, session.list_holders(request).unwrap().rows.remove(0).access] {
        let chips: Vec<_> = access.privileges.iter().map(|chip| (&*chip.privilege, chip.pending)).collect();
        assert_eq!(chips, [("SELECT", Some(Mark::Removed)), ("INSERT", Some(Mark::Added))]);
    }
}

#[tokio::test]
async fn the_matrix_sets_blocks_of_valid_cells_across_schemas_and_databases() {
    let script = "CREATE MATERIALIZED VIEW s.m AS SELECT; GRANT SELECT ON s.t TO ann; GRANT INSERT ON s.t TO team; GRANT team TO ann;
                  CREATE DATABASE other;\n\\connect other\nCREATE TABLE a (); CREATE TABLE b ();";
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", script).await;
    let scope = || MatrixScope::Role {
        role: Some("ann".into()),
        kind: ObjectKind::Table,
        database: None,
        search: String::new(),
        only_held: false,
    };
    let rows = || desk.session.list_matrix(ListMatrix { scope: scope(), range: Range::FIRST }).unwrap().page.rows;
    let set = |from: &RowKey, through: &RowKey, to| {
        let privileges = vec!["SELECT".into(), "INSERT".into()];
        desk.session
            .set_cells(SetCells { scope: scope(), from: from.clone(), through: through.clone(), privileges, to })
            .unwrap()
    };
    let first = rows();
    assert_eq!(first.iter().map(|row| &*row.name).collect::<Vec<_>>(), ["s", "m", "t", "public", "a", "b"]);
    assert_eq!((first[0].cells[0].as_ref().unwrap().direct, first[1].cells[1].is_none()), (Share::Some, true));
    assert_eq!(first[2].cells[1].as_ref().unwrap().inherited, Some(Origin::Role { role: "team".into() }));

    set(&first[0].key, &first[0].key, GrantState::None);
    assert_eq!(rows()[2].cells[0].as_ref().unwrap().pending, Some(Mark::Removed));
    set(&first[4].key, &first[1].key, GrantState::Grantable);
    set(&first[4].key, &first[1].key, GrantState::Granted);
    assert_eq!(rows()[0].cells[0].as_ref().unwrap().direct, Share::All);
    let review = desk.open_review(Subject::Pending).await;
    assert_eq!(
        statements(&review),
        [
            "GRANT SELECT ON TABLE s.m TO ann;",
            "GRANT INSERT ON TABLE s.t TO ann;",
            "GRANT SELECT, INSERT ON TABLE public.a TO ann;"
        ]
    );
    assert_eq!(desk.session.pending_edits().unwrap().edits.len(), 2);

    let limited = desk.as_user("adm").await;
    let scope = MatrixScope::Object {
        object: object("table s.t"),
        labels: vec![Label::User],
        search: "ann".into(),
        only_held: false,
    };
    let row = limited.session.list_matrix(ListMatrix { scope, range: Range::FIRST }).unwrap().page.rows.remove(0);
    assert_eq!(
        (&*row.name, row.locked.as_deref()),
        ("ann", Some("`adm` neither owns this nor has a grant option on it"))
    );
}
