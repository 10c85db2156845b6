use grantree_app::api::{Attribute, Edit};
use grantree_core::catalog::Grantee;
use grantree_testbed::materialize::ROOT;

use crate::desk::Desk;
use crate::edits::{create, drop_role, object, unassign};
use crate::region::Region;

#[tokio::test]
async fn memberships_are_in_the_system_s_name() {
    let region = Region::fresh().await;
    region.does("dev", "GRANT team TO ann", &[Edit::assign("ann", "team")]).await;
    region.has("membership", &["ann in team by mz_system"]).await;
}

#[tokio::test]
async fn saying_it_twice_is_harmless() {
    let region = Region::with("dev", "GRANT team TO ann").await;
    region.does(ROOT, "GRANT team TO ann", &[Edit::assign("ann", "team")]).await;
    region.has("membership", &["ann in team by mz_system"]).await;
    for _ in 0..2 {
        region.does("dev", "REVOKE team FROM ann", &[unassign("ann", "team")]).await;
    }
    region.has("membership", &[]).await;
}

#[tokio::test]
async fn no_role_ends_up_inside_itself() {
    let region = Region::with("dev", "GRANT team TO ann").await;
    region.refuses("dev", "GRANT bo TO bo", r#"XX000 role "bo" is a member of role "bo""#).await;
    region.foresees("dev", Edit::assign("bo", "bo"), "loop").await;
    region.refuses("dev", "GRANT ann TO team", r#"XX000 role "ann" is a member of role "team""#).await;
    region.foresees("dev", Edit::assign("team", "ann"), "loop").await;
}

#[tokio::test]
async fn membership_climbs_and_never_descends() {
    let region = Region::with("dev", "GRANT team TO ann; GRANT org TO team").await;
    let both_ways = "SELECT pg_has_role('ann', 'org', 'USAGE'), pg_has_role('org', 'ann', 'USAGE')";
    assert_eq!(region.rows(both_ways).await, ["t|f"]);

    let read = Desk::open(&region, "dev").await.session.current();
    let [ann, org] = ["ann", "org"].map(|name| read.role_named(name).unwrap());
    assert!(read.identity(Grantee::Role(ann)).includes(org) && !read.identity(Grantee::Role(org)).includes(ann));
}

#[tokio::test]
async fn a_dropped_role_takes_its_memberships_along() {
    let region = Region::with("dev", "GRANT team TO ann; GRANT org TO bo").await;
    region.does(ROOT, "DROP ROLE team; DROP ROLE bo", &[drop_role("team", None), drop_role("bo", None)]).await;
    region.has("membership", &[]).await;
}

#[tokio::test]
async fn of_the_built_in_roles_only_the_monitors_can_be_joined() {
    let region = Region::fresh().await;
    for (member, role, reserved) in [("public", "team", "public"), ("ann", ROOT, ROOT), (ROOT, "ann", ROOT)] {
        let error = format!("XX000 role name \"{reserved}\" is reserved");
        region.refuses("dev", &format!("GRANT {role} TO {member}"), &error).await;
        region.foresees("dev", Edit::assign(member, role), reserved).await;
    }
    region.does("dev", "GRANT mz_monitor TO ann", &[Edit::assign("ann", "mz_monitor")]).await;
}

#[tokio::test]
async fn one_stranger_spoils_a_grant_to_many() {
    let region = Region::fresh().await;
    region.refuses("dev", "GRANT org TO ann, bo, nobody", "XX000 unknown role 'nobody'").await;
    region.foresees("dev", Edit::assign("nobody", "org"), "`nobody`").await;
}

#[tokio::test]
async fn taken_and_reserved_names_are_refused() {
    let region = Region::fresh().await;
    region.refuses("dev", "CREATE ROLE bo", "XX000 role 'bo' already exists").await;
    region.foresees("dev", create("bo"), "already").await;
    region.refuses("dev", "CREATE ROLE pUBLIC", r#"XX000 role name "public" is reserved"#).await;
    for name in ["mz_team", "MZ_team", "pg_team", "external_team", "pUBLIC", "none", "current_user", "user"] {
        region.refuses("dev", &format!("CREATE ROLE \"{name}\""), "XX000 role name").await;
        region.foresees("dev", create(name), "reserve").await;
    }
    let long = "n".repeat(200);
    region.does("dev", &format!("CREATE ROLE mzee; CREATE ROLE {long}"), &[create("mzee"), create(&long)]).await;
}

#[tokio::test]
async fn what_only_postgresql_has_is_refused() {
    let region = Region::fresh().await;
    region.refuses("dev", "CREATE ROLE cy NOINHERIT", "0A000 non inherit roles not yet supported").await;
    region
        .foresees(
            "dev",
            Edit::SetAttribute { role: "bo".into(), attribute: Attribute::Inherit, on: false },
            "Materialize",
        )
        .await;
    region.refuses("dev", "CREATE USER cy", "42601 CREATE USER is not supported").await;
    region.refuses("dev", "ALTER ROLE bo RENAME TO cy", "42601").await;
    region.foresees("dev", Edit::RenameRole { role: "bo".into(), name: "cy".into() }, "Materialize").await;

    let sql = "GRANT CREATE ON DATABASE materialize TO bo WITH GRANT OPTION";
    region.refuses(ROOT, sql, "42601 Expected end of statement, found WITH").await;
    let (objects, privileges) = (vec![object("database materialize")], vec!["CREATE".into()]);
    region
        .foresees(ROOT, Edit::Grant { role: Some("bo".into()), objects, privileges, grantable: true }, "Materialize")
        .await;
}

#[tokio::test]
async fn a_drop_is_all_or_nothing_and_never_of_oneself() {
    let region = Region::fresh().await;
    region.refuses("dev", "DROP ROLE bo, nobody", "XX000 unknown role 'nobody'").await;
    region.foresees("dev", drop_role("nobody", None), "`nobody`").await;
    region.does("dev", "DROP ROLE IF EXISTS bo, nobody", &[drop_role("bo", None)]).await;
    region.has("role", &["ann", "dev", "org", "team"]).await;
    region.refuses("dev", "DROP ROLE dev", "XX000 current role cannot be dropped").await;
    region.foresees("dev", drop_role("dev", None), "`dev`").await;
}
