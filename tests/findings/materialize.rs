//! Findings on a catalog shaped as Materialize's are. No server of that engine is behind it.

use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{
    AclEntry, Catalog, Detail, Engine, Grantee, Membership, Object, ObjectId, ObjectKind, Privilege, Role, RoleId,
    Server,
};

use crate::rules::ROLES_AND_FUNCTIONS;
use crate::support::{check, check_after};

pub const RULES: [&str; 3] = ["checks-off", "join-any-role", "public-secret"];

const ROLES: [&str; 5] = ["mz_system", "admin", "managers", "ann@example.com", "bo@example.com"];
const OBJECTS: [(ObjectKind, &str, Option<usize>); 6] = [
    (ObjectKind::Database, "materialize", None),
    (ObjectKind::Schema, "public", Some(0)),
    (ObjectKind::Table, "t", Some(1)),
    (ObjectKind::Secret, "key", Some(1)),
    (ObjectKind::Cluster, "quickstart", None),
    (ObjectKind::System, "system", None),
];

/// `ann@example.com` is in `managers`. Each grant is a grantee or PUBLIC, a privilege and an object.
fn estate(grants: &[(&str, Privilege, &str)]) -> Catalog {
    let (other, system) = (ROLES_AND_FUNCTIONS.0.catalog(), RoleId::at(0));
    let mut roles = ROLES.map(Role::named);
    (roles[0].system, roles[1].attributes.superuser, roles[1].bootstrap) = (true, true, true);
    let objects = OBJECTS.iter().zip(1..).map(|(&(kind, name, parent), oid)| {
        let acl = grants.iter().filter(|grant| grant.2 == name).map(|&(to, privilege, _)| AclEntry {
            grantee: ROLES.iter().position(|&role| role == to).map_or(Grantee::Public, |at| RoleId::at(at).into()),
            grantor: system,
            privileges: privilege.into(),
            grantable: Default::default(),
        });
        let (name, parent, acl) = (name.into(), parent.map(ObjectId::at), acl.collect());
        Object {
            kind,
            oid,
            name,
            parent,
            acl,
            owner: system,
            system: false,
            detail: Detail::None,
            ..other.objects[0].clone()
        }
    });
    let (role, member) = (RoleId::at(2), RoleId::at(3));
    Catalog {
        server: Server {
            engine: Engine::Materialize,
            signed_in_as: "admin".into(),
            home_database: "materialize".into(),
            default_cluster: Some("quickstart".into()),
            sees_passwords: false,
            ..other.server.clone()
        },
        roles: roles.into_iter().collect(),
        memberships: vec![Membership { role, member, grantor: Some(system), admin: false, inherit: true, set: false }],
        objects: objects.collect(),
        defaults: Vec::new(),
        unlisted: Vec::new(),
        timers: Vec::new(),
        team: None,
    }
}

#[test]
fn its_own_rules_fire_and_their_fixes_end_them() {
    let mut catalog = estate(&[
        ("managers", Privilege::CREATEROLE, "system"),
        ("bo@example.com", Privilege::CREATEROLE, "system"),
        ("PUBLIC", Privilege::CREATECLUSTER, "system"),
        ("PUBLIC", Privilege::USAGE, "key"),
        ("PUBLIC", Privilege::USAGE, "public"),
        ("managers", Privilege::SELECT, "t"),
    ]);
    let evaluator = Arc::new(Evaluator::new(catalog.clone()).unwrap());
    let findings = check(&evaluator).all;
    let expected = [
        "bo@example.com holds CREATEROLE, so it can join any role",
        "ann@example.com inherits CREATEROLE from managers, so it can join any role",
        "PUBLIC holds CREATECLUSTER on the system",
        "PUBLIC holds USAGE on secret public.key",
        "managers cannot use its SELECT on public.t: it lacks USAGE on cluster quickstart",
    ];
    assert_eq!(findings.iter().map(|finding| finding.message.to_string()).collect::<Vec<_>>(), expected);
    for finding in &findings {
        assert_eq!(
            check_after(&evaluator, &finding.fix.as_ref().unwrap().edits).all.iter().find(|&one| one == finding),
            None
        );
    }

    (catalog.server.checks_privileges, catalog.roles[3].superuser_unknown) = (false, true);
    let findings = check(&Evaluator::new(catalog).unwrap());
    assert_eq!((findings.all[0].rule.id, findings.all[0].severity.as_str()), ("checks-off", "high"));
    assert_eq!(findings.unchecked[0].what, "who is a superuser among `ann@example.com`");
}

#[test]
fn what_everyone_starts_with_and_a_tidy_grant_are_no_finding() {
    let to_all = ["materialize", "public", "quickstart"].map(|object| ("PUBLIC", Privilege::USAGE, object));
    let tidy = [
        ("managers", Privilege::SELECT, "t"),
        ("managers", Privilege::USAGE, "key"),
        ("managers", Privilege::CREATEDB, "system"),
    ];
    let findings = check(&Evaluator::new(estate(&[&to_all[..], &tidy].concat())).unwrap());
    assert_eq!((findings.all, findings.unchecked), (vec![], vec![]));
}
