//! Users and groups: listing them, and what joining, moving and leaving come down to.

use grantree_app::api::{
    Aspect, Badge, CompareRoles, Edit, ListGroups, ListUsers, MapLink, MapRequest, MembershipOptions, PolicyChanges,
    Recipe, RoleRef, StageEdits, Subject, UserRow,
};

use super::support::{ALL, LATER, NONE, PAST, answer, eventually, names, until};
use crate::desk::{BOTH_ENDS, Desk, problems};
use crate::edits::object;

const COMPANY: &str = "
    CREATE ROLE reader; GRANT USAGE ON SCHEMA s TO reader; GRANT SELECT ON s.t TO reader;
    CREATE ROLE staff IN ROLE reader; CREATE ROLE eng IN ROLE staff; CREATE ROLE web IN ROLE eng; CREATE ROLE sales;
    COMMENT ON ROLE staff IS '[group]'; COMMENT ON ROLE sales IS '[group]'; COMMENT ON ROLE eng IS '[group]';
    GRANT web TO ann; GRANT staff TO bo; GRANT UPDATE (pay), INSERT ON s.t TO ann;
    COMMENT ON ROLE ann IS 'Ann Example <ann@example.com>, on loan';
";

fn everyone() -> ListUsers {
    ListUsers { search: String::new(), within: None, directly: false, badge: None, descending: false, range: ALL }
}

fn users(desk: &Desk, request: ListUsers) -> String {
    desk.session.list_users(request).unwrap().rows.into_iter().map(|row| row.name).collect::<Vec<_>>().join(" ")
}

/// `name direct/in effect`, indented by depth.
fn tree(desk: &Desk, search: &str, collapsed: &str) -> Vec<String> {
    let request = ListGroups { search: search.into(), collapsed: names(collapsed), range: ALL };
    let rows = desk.session.list_groups(request).unwrap().rows.into_iter();
    rows.map(|row| format!("{}{} {}/{}", "-".repeat(row.depth), row.name, row.direct_users, row.users)).collect()
}

#[tokio::test]
async fn users_are_searched_filtered_badged_compared_and_mapped() {
    let script = "
        CREATE ROLE rds_iam; CREATE ROLE iam LOGIN IN ROLE rds_iam; CREATE ROLE old LOGIN VALID UNTIL '2020-01-01';
        CREATE ROLE entra LOGIN IN ROLE pg_monitor; CREATE ROLE gone; COMMENT ON ROLE gone IS '[user]';";
    let desk = Desk::new(18, "postgres", &format!("{COMPANY}{script}")).await;
    // No provider of labels is loaded here, so the row is written as Azure's would write it.
    desk.run("INSERT INTO pg_shseclabel VALUES ('entra'::regrole, 'pg_authid'::regclass, 'pgaadauth', 'aadauth')")
        .await;
    desk.change([until("bo", "team", LATER)]).await;
    desk.session.sessions().await.unwrap();
    for (badge, expected) in [
        (Badge::Superuser, "postgres"),
        (Badge::Admin, "adm"),
        (Badge::Viewer, "entra"),
        (Badge::Disabled, "gone"),
        (Badge::Expired, "old"),
        (Badge::Connected, "postgres"),
        (Badge::Timed, "bo"),
        (Badge::OutsideSignIn, "entra iam"),
    ] {
        assert_eq!(users(&desk, ListUsers { badge: Some(badge), ..everyone() }), expected, "{badge:?}");
    }
    for (search, expected) in [("EXAMPLE.com loan", "ann"), ("aws", "iam"), ("expired", "old"), ("staff", "bo")] {
        assert_eq!(users(&desk, ListUsers { search: search.into(), ..everyone() }), expected);
    }
    let within =
        |role: &str, directly| ListUsers { within: Some(role.into()), directly, descending: true, ..everyone() };
    assert_eq!([users(&desk, within("staff", false)), users(&desk, within("staff", true))], ["bo ann", "bo"]);
    assert!(desk.session.list_users(within("nobody", false)).is_err());

    let detail = desk.session.user_detail(RoleRef { role: "ann".into() }).unwrap();
    let UserRow { person, member_of, .. } = detail.row;
    assert_eq!(
        (person.display_name.unwrap(), person.note, member_of),
        ("Ann Example".into(), "on loan".into(), names("web"))
    );
    let ancestry: Vec<_> = detail.ancestry.iter().map(|one| (&*one.name, one.depth)).collect();
    assert_eq!(ancestry, [("web", 0), ("eng", 1), ("staff", 2)]);

    let (left, right) = ("ann".into(), "bo".into());
    let request = CompareRoles { left, right, only_differences: true, search: String::new(), range: ALL };
    let lines = desk.session.compare_roles(request).unwrap().rows.into_iter().map(|row| {
        let about = match row.about {
            Aspect::Attributes => "attributes".to_owned(),
            Aspect::Role { name, .. } => name,
            Aspect::Object { object } => object.name,
        };
        format!("{about}: {} | {}", row.left.join(" "), row.right.join(" "))
    });
    let mut lines: Vec<String> = lines.collect();
    lines.sort();
    let expected = [
        "eng: ↑ web | ",
        "s.t.pay: SELECT INSERT UPDATE | SELECT",
        "s.t: SELECT INSERT | SELECT",
        "team:  | direct until 2100-01-01 00:00 UTC",
        "web: direct | ",
    ];
    assert_eq!(lines, expected);

    let map = desk.session.people_map(MapRequest { selected: Some("eng".into()), rows: [9, 9, 2] }).unwrap();
    let lit = map.columns.each_ref().map(|column| {
        column.nodes.iter().filter(|node| node.lit).map(|node| &*node.name).collect::<Vec<_>>().join(" ")
    });
    assert_eq!((lit, map.columns[2].folded), (["eng staff web", "reader", "ann"].map(String::from), 6));
    assert!(map.links.iter().all(|links| links.iter().any(|link| link.lit)));
    let named = |link: &MapLink| (&*map.columns[2].nodes[link.from].name, &*map.columns[0].nodes[link.to].name);
    assert!(map.memberships.iter().any(|link| named(link) == ("ann", "web") && link.direct && link.lit));

    let overview = desk.window("postgres").await.0.overview().await.unwrap();
    assert_eq!((overview.superusers, overview.depth, overview.expiring.len()), (1, 4, 1));
    assert_eq!(overview.deepest, Some(("ann".into(), "reader".into())));
}

#[tokio::test]
async fn a_group_is_made_moved_and_deleted() {
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", COMPANY).await;
        desk.cook(Recipe::NewGroup { name: "app".into(), description: "Apps".into(), parent: Some("eng".into()) })
            .await;
        assert_eq!(tree(&desk, "", ""), ["sales 0/0", "staff 1/2", "-eng 0/1", "--app 0/0", "--web 1/1"]);
        assert_eq!(tree(&desk, "", "staff"), ["sales 0/0", "staff 1/2"]);
        assert_eq!(tree(&desk, "apps", "staff"), ["staff 1/2", "-eng 0/1", "--app 0/0"]);

        let moving = |group: &str, parent: Option<&str>| Recipe::MoveGroup {
            group: group.into(),
            parent: parent.map(Into::into),
        };
        let looped = desk.review(desk.draft(moving("staff", Some("web"))).await.unwrap().0).await;
        assert_eq!(problems(&looped), ["this would make a loop: staff → web → eng → staff"]);
        assert_eq!(desk.cook(moving("eng", Some("sales"))).await.losing.users, 1);
        assert!(!desk.lets("ann", "SELECT FROM s.t").await);
        desk.cook(moving("eng", None)).await;
        assert_eq!(tree(&desk, "", "eng"), ["eng 0/1", "sales 0/0", "staff 1/1"]);
        desk.cook(moving("eng", Some("staff"))).await;

        let deleting = Recipe::DeleteGroup { group: "eng".into(), heir: None };
        let (edits, notes) = desk.draft(deleting.clone()).await.unwrap();
        assert!(notes[0].contains("`web`") && notes[0].contains("top level"), "{notes:?}");
        desk.session.stage_edits(StageEdits { edits, replacing: None }).unwrap();
        assert_eq!(tree(&desk, "", "").len(), 5);
        desk.cook(deleting).await;
        assert_eq!(tree(&desk, "", ""), ["app 0/0", "sales 0/0", "staff 1/1", "web 1/1"]);
        assert!(!desk.lets("ann", "SELECT FROM s.t").await && desk.lets("bo", "SELECT FROM s.t").await);
    }
}

#[tokio::test]
async fn someone_joins_with_anothers_access_and_leaves_with_none() {
    for major in BOTH_ENDS {
        let script = "CREATE TABLE s.mine (id serial); ALTER TABLE s.mine OWNER TO ann; ALTER ROLE ann CREATEDB;
                      CREATE POLICY hers ON s.t TO ann USING (true);";
        let desk = Desk::new(major, "postgres", &format!("{COMPANY}{script}")).await;
        let like = Some("ann".into());
        let joining =
            Recipe::NewUser { name: "cy".into(), description: String::new(), member_of: names("sales"), like };
        assert_eq!(
            desk.draft(joining.clone()).await.unwrap().1,
            ["not copied from `ann`: CREATEDB, what it owns, the policies that name it"]
        );
        desk.cook(joining).await;
        assert_eq!(desk.ask("cy", "UPDATE s.t SET pay = id; INSERT INTO s.t VALUES (1)").await, "");
        desk.cook(Recipe::SameAccess { role: "cy".into(), like: "bo".into(), exactly: true }).await;
        assert!(desk.lets("cy", "SELECT FROM s.t").await && !desk.lets("cy", "UPDATE s.t SET pay = 1").await);
        assert_eq!([desk.members("sales").await, desk.members("staff").await], ["", "bo,cy,eng"]);

        desk.change([until("ann", "team", LATER), until("bo", "team", LATER)]).await;
        desk.run("CREATE TABLE s.his (); ALTER TABLE s.his OWNER TO bo").await;
        let leaving = Recipe::Offboard { user: "ann".into(), end_sessions: false, heir: None, drop: false };
        let notes = ["`ann` stays named in policies until it is dropped", "`ann` keeps what it owns"];
        assert_eq!(desk.draft(leaving).await.unwrap().1, notes);
        desk.run("DROP POLICY hers ON s.t").await;
        for place in ["IN SCHEMA s", ""] {
            desk.run(&format!("ALTER DEFAULT PRIVILEGES FOR ROLE own {place} GRANT SELECT ON TABLES TO ann")).await;
        }
        for (user, drop) in [("ann", false), ("bo", true)] {
            let mut session = desk.server.connect_as(user, "postgres").await.unwrap();
            let pid = answer(&mut session, "SELECT pg_backend_pid()").await;
            desk.cook(Recipe::Offboard { user: user.into(), end_sessions: true, heir: Some("own".into()), drop }).await;
            let is_gone = format!("NOT EXISTS (SELECT FROM pg_stat_activity WHERE pid = {pid})");
            eventually("its session ends", async || desk.is(&is_gone).await).await;
            assert!(desk.server.connect_as(user, "postgres").await.is_err());
        }
        let traces: Vec<String> = desk.state().await.into_iter().filter(|line| line.contains("ann")).collect();
        let ties = "SELECT count(*) FROM pg_shdepend WHERE refobjid = 'ann'::regrole
                    UNION ALL SELECT count(*) FROM pg_auth_members WHERE member = 'ann'::regrole
                    UNION ALL SELECT count(*) FROM pg_roles WHERE rolname = 'bo' OR rolname = 'ann' AND rolcreatedb
                    UNION ALL SELECT count(*) FROM pg_tables WHERE schemaname = 's' AND tableowner <> 'own'";
        assert_eq!(desk.ask("postgres", ties).await, "0,0,0,0", "{traces:#?}");
        assert_eq!(desk.timed().await, NONE);
        desk.cook(Recipe::Disable { users: names("cy"), end_sessions: false }).await;
        assert_eq!(users(&desk, ListUsers { badge: Some(Badge::Disabled), ..everyone() }), "ann cy");
    }
}

#[tokio::test]
async fn someone_leaves_with_a_lock_held_and_their_colleagues_keep_what_they_granted() {
    let script = "
        CREATE ROLE cy; GRANT team TO ann, bo WITH ADMIN OPTION; GRANT SELECT ON s.t TO ann WITH GRANT OPTION;
        SET ROLE ann; GRANT team TO cy; GRANT SELECT (id) ON s.t TO cy; RESET ROLE;
        CREATE TABLE s.ann (); ALTER TABLE s.ann OWNER TO ann;";
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", script).await;
        for (user, holding, heir, drop) in [
            ("ann", "BEGIN; LOCK s.ann", Some("own".into()), false),
            ("bo", "CREATE TEMP TABLE scratch ()", None, true),
        ] {
            let mut session = desk.server.connect_as(user, "postgres").await.unwrap();
            assert_eq!(answer(&mut session, holding).await, "");
            desk.cook(Recipe::Offboard { user: user.into(), end_sessions: true, heir, drop }).await;
            assert_ne!(answer(&mut session, "SELECT 1").await, "1");
        }
        let left = "SELECT rolname, rolcanlogin, rolpassword FROM pg_authid WHERE rolname IN ('ann', 'bo')";
        assert_eq!(desk.ask("postgres", left).await, "ann|f|");
        assert_eq!(desk.text("SELECT tableowner FROM pg_tables WHERE tablename = 'ann'").await, "own");
        assert_eq!(desk.members("team").await, "cy");
        assert!(desk.lets("cy", "SELECT id FROM s.t").await && !desk.lets("ann", "SELECT id FROM s.t").await);
    }
}

#[tokio::test]
async fn options_expiries_and_policies_end_up_as_asked() {
    let script = "
        CREATE ROLE lead; GRANT team TO lead WITH ADMIN OPTION; GRANT team TO ann WITH ADMIN OPTION;
        GRANT team TO bo WITH INHERIT FALSE GRANTED BY lead;
        GRANT SELECT ON s.t TO ann; GRANT SELECT (id) ON s.t TO bo; CREATE POLICY p ON s.t TO ann USING (id > 1);";
    let desk = Desk::new(18, "postgres", script).await;
    let options = |user: &str| {
        format!(
            "SELECT bool_or(admin_option), bool_or(inherit_option), bool_or(set_option) FROM pg_auth_members
             WHERE member = '{user}'::regrole"
        )
    };
    let inherit = |member: &str| Edit::Assign {
        member: member.into(),
        role: "team".into(),
        options: MembershipOptions { inherit: Some(true), ..Default::default() },
        cascade: false,
    };
    let (member, role, until, reason) = ("bo".into(), "team".into(), PAST.into(), String::new());
    desk.change([Edit::AssignUntil { member, role, until, reason, limit_standing: true }]).await;

    desk.cook(Recipe::SameAccess { role: "ann".into(), like: "bo".into(), exactly: true }).await;
    assert_eq!(desk.ask("postgres", &options("ann")).await, "f|f|t");
    assert!(desk.lets("ann", "SELECT id FROM s.t").await && !desk.lets("ann", "SELECT pay FROM s.t").await);
    assert_eq!(desk.timed().await, ["ann team 2020", "bo team 2020"]);

    for edit in [Edit::assign("ann", "team"), inherit("ann"), inherit("bo")] {
        desk.session.stage_edits(StageEdits { edits: vec![edit], replacing: None }).unwrap();
    }
    desk.apply(&desk.open_review(Subject::Pending).await).await;
    desk.expire().await;
    assert_eq!(
        [desk.ask("postgres", &options("ann")).await, desk.ask("postgres", &options("bo")).await],
        ["f|t|t", "||"]
    );

    let changes = PolicyChanges { roles: Some(vec![None]), ..Default::default() };
    desk.session.stage_verbatim(vec![Edit::AlterPolicy { table: object("table s.t"), name: "p".into(), changes }]);
    desk.run("ALTER POLICY p ON s.t USING (id > 2)").await;
    desk.apply(&desk.open_review(Subject::Pending).await).await;
    assert_eq!(desk.ask("postgres", "SELECT roles, qual FROM pg_policies").await, "{public}|(id > 2)");
}
