//! The lists behind the screens.

use grantree_app::Session;
use grantree_app::api::*;
use grantree_testbed::DEFAULT_MAJOR;

use crate::support::*;

const ESTATE: &str = "
    CREATE ROLE own; CREATE ROLE reader; CREATE ROLE writer IN ROLE reader; CREATE ROLE team IN ROLE reader;
    CREATE ROLE pinned; COMMENT ON ROLE pinned IS 'Empty for now [group]';
    CREATE ROLE ann LOGIN IN ROLE team; CREATE ROLE bo LOGIN NOINHERIT IN ROLE writer; CREATE ROLE idle;
    CREATE DATABASE shop OWNER own;
    \\connect shop
    SET ROLE own;
    CREATE SCHEMA s; CREATE SCHEMA hidden; GRANT USAGE ON SCHEMA s TO reader;
    CREATE TABLE s.t (id int, pay int, note text); CREATE TABLE hidden.h (); CREATE VIEW s.v AS SELECT id FROM s.t;
    GRANT SELECT ON s.t, hidden.h TO reader; GRANT INSERT ON s.t TO writer; GRANT UPDATE (note) ON s.t TO ann;
    ALTER TABLE s.t ENABLE ROW LEVEL SECURITY; CREATE POLICY mine ON s.t TO reader, ann USING (id > 0);
    ALTER DEFAULT PRIVILEGES IN SCHEMA s GRANT SELECT ON TABLES TO reader;
    ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
";

async fn estate() -> Session {
    session(&server_with(DEFAULT_MAJOR, ESTATE).await, "postgres", "shop").await
}

fn shown(name: &str, access: &Access) -> String {
    let chips = access.privileges.iter().map(|held| {
        let columns = held.columns.as_ref().map(|share| format!("({} of {})", share.held.join(","), share.total));
        let blocked = if held.blocked { " blocked" } else { "" };
        format!("{}{} {:?}{blocked}", held.privilege, columns.unwrap_or_default(), held.standing)
    });
    let sources = access.sources.iter().map(|origin| match origin {
        Origin::Role { role } => role.clone(),
        Origin::SetRole { role } => format!("as {role}"),
        other => format!("{other:?}"),
    });
    let (chips, sources) = (chips.collect::<Vec<_>>().join(", "), sources.collect::<Vec<_>>().join(", "));
    format!("{name}: {chips} | {sources} | {}", access.remark.as_deref().unwrap_or("-"))
}

fn privileges(session: &Session, role: &str, search: &str, include_public: bool) -> (Vec<String>, usize) {
    let (role, search, database) = (role.to_owned(), search.to_owned(), Some("shop".to_owned()));
    let list =
        session.list_privileges(ListPrivileges { role, search, kind: None, database, include_public, range: ALL });
    let list = list.unwrap();
    (list.page.rows.iter().map(|row| shown(&row.object.name, &row.access)).collect(), list.public_rows)
}

#[tokio::test]
async fn the_roles_table_labels_counts_sorts_and_searches() {
    let session = estate().await;
    let list = |search: &str, sort, descending| -> Vec<String> {
        let labels = vec![Label::Group, Label::Role];
        let page =
            session.list_roles(ListRoles { search: search.into(), labels, sort, descending, range: ALL }).unwrap();
        let row = |r: RoleRow| {
            format!(
                "{} {:?} [{}] [{}] {} {} {}",
                r.name, r.label, r.description, r.scope, r.privileges, r.members, r.users
            )
        };
        page.rows.into_iter().map(row).collect()
    };
    assert_eq!(
        list("", RoleSort::Users, true),
        [
            "reader Role [] [hidden, s] 3 2 1",
            "team Group [] [hidden, s] 3 1 1",
            "idle Role [] [] 0 0 0",
            "own Role [] [3 schemas] 30 0 0",
            "pinned Group [Empty for now] [] 0 0 0",
            "writer Group [] [hidden, s] 4 1 0",
        ]
    );
    assert_eq!(list("GROUP empty", RoleSort::Name, false), ["pinned Group [Empty for now] [] 0 0 0"]);
}

#[tokio::test]
async fn a_role_shows_direct_inherited_blocked_and_reachable_apart() {
    let session = estate().await;
    let blocked = "hidden.h: SELECT Inherited blocked | reader | no schema USAGE";
    let expected = [
        blocked,
        "s: USAGE Inherited | reader | -",
        "s.t: SELECT Inherited, UPDATE(note of 3) Direct | Direct, reader | rows limited by 1 policy",
    ];
    assert_eq!(privileges(&session, "ann", "", false), (expected.map(String::from).to_vec(), 2));
    assert_eq!(privileges(&session, "ann", "", true).0[0], "shop: CONNECT Public, TEMPORARY Public | Public | -");
    assert_eq!(privileges(&session, "ann", "no usage", false).0, [blocked]);
    assert_eq!(privileges(&session, "bo", "s.t", false).0, ["s.t: SELECT Reachable, INSERT Reachable | as writer | -"]);
    assert_eq!(privileges(&session, "idle", "", false).0, [""; 0]);
}

#[tokio::test]
async fn relatives_name_their_source() {
    let session = estate().await;
    let list = |role: &str, direction| -> Vec<String> {
        let page =
            session.list_relatives(ListRelatives { role: role.into(), direction, search: String::new(), range: ALL });
        let row = |r: Relative| format!("{} {:?} {} {} {:?}", r.name, r.source, r.inherits, r.grants.len(), r.only_in);
        page.unwrap().rows.into_iter().map(row).collect()
    };
    assert_eq!(list("ann", Direction::Up), ["team None true 1 None", r#"reader Some("team") true 0 None"#]);
    assert_eq!(
        list("reader", Direction::Down),
        [
            "team None true 1 None",
            "writer None true 1 None",
            r#"ann Some("team") true 0 None"#,
            r#"bo Some("writer") false 0 None"#
        ]
    );
    assert_eq!(list("own", Direction::Up), [r#"pg_database_owner None true 0 Some("shop")"#]);
}

#[tokio::test]
async fn an_object_lists_who_has_access_and_why() {
    let session = estate().await;
    let table = || object("shop", ObjectKind::Table, "s.t");
    let (privilege, labels) = (Some("SELECT".to_owned()), vec![Label::User]);
    let holders =
        session.list_holders(ListHolders { object: table(), search: String::new(), privilege, labels, range: ALL });
    let holders: Vec<_> =
        holders.unwrap().rows.iter().map(|row| (row.role.clone().unwrap(), row.access.sources.clone())).collect();
    assert_eq!(
        holders,
        [
            ("ann".to_owned(), vec![Origin::Direct, Origin::Role { role: "reader".into() }]),
            ("postgres".to_owned(), vec![Origin::Superuser]),
            ("bo".to_owned(), vec![Origin::SetRole { role: "writer".into() }]),
        ]
    );

    let view = session.object_detail(ObjectRef { object: object("shop", ObjectKind::Table, "S.V") }).unwrap();
    assert_eq!((view.object.kind, view.reads), (ObjectKind::View, vec![table()]));
    let defaults =
        session.list_defaults(ListDefaults { role: None, within: view.ancestors.last().cloned(), range: ALL });
    let row =
        |r: DefaultRow| format!("{} {} {:?} {:?} {}", r.within.name, r.objects, r.grantee, r.privileges, r.withheld);
    assert_eq!(
        defaults.unwrap().rows.into_iter().map(row).collect::<Vec<_>>(),
        [r#"shop Functions None ["EXECUTE"] true"#, r#"s Tables Some("reader") ["SELECT"] false"#]
    );
}

#[tokio::test]
async fn the_tree_opens_what_is_asked_for_or_what_matches() {
    let session = estate().await;
    let tree = |search: &str, expanded: Vec<ObjectName>| {
        let locate = Some(object("shop", ObjectKind::Column, "s.t.pay"));
        let tree =
            session.list_tree(ListTree { search: search.into(), expanded, system: false, locate, range: ALL }).unwrap();
        let rows = tree.page.rows.iter().map(|row| format!("{}{}", ">".repeat(row.depth), row.label));
        (rows.collect::<Vec<_>>().join(" "), tree.located)
    };
    assert_eq!(tree("hidden table", vec![]), ("shop >hidden >>h".to_owned(), None));
    let open = [
        (ObjectKind::Database, "shop"),
        (ObjectKind::Schema, "s"),
        (ObjectKind::Table, "s.t"),
        (ObjectKind::Table, "s.gone"),
    ];
    let expected = "postgres shop >hidden >public >s >>t >>>id >>>pay >>>note >>v";
    assert_eq!(tree("", open.map(|(kind, name)| object("shop", kind, name)).to_vec()), (expected.to_owned(), Some(7)));
}

#[tokio::test]
async fn every_object_of_the_demo_is_found_again_by_the_name_it_is_shown_under() {
    let (_server, session) = demo().await;
    let evaluator = session.evaluator();
    let catalog = evaluator.catalog();
    let in_orders = |&id: &_| catalog.database_of(id).is_none_or(|database| Some(database) == evaluator.home());
    for id in catalog.object_ids().filter(in_orders) {
        assert_eq!(evaluator.find(&catalog.name_of(id)), Ok(id.into()), "{}", catalog.describe(id));
    }
    let found = session.find(Find { text: "invoices".into() }).unwrap();
    assert_eq!(found.objects[0].name, "billing.invoices");
}
