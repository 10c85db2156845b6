//! Two users, side by side.

use grantree_app::api::{Aspect, CompareRoles, ComparedMembership, HeldVia};

use super::support::{ALL, LATER, LATEST, until};
use crate::desk::Desk;

#[tokio::test]
async fn options_and_ends_of_memberships_are_differences() {
    let script = "
        CREATE ROLE alike; CREATE ROLE managed; CREATE ROLE bare; CREATE ROLE fixed; CREATE ROLE switched;
        CREATE ROLE shift; CREATE ROLE above ROLE shift; CREATE ROLE twice ROLE shift, team;
        GRANT alike, managed, fixed, switched TO bo; GRANT alike TO team; GRANT team TO ann, bo;
        GRANT managed TO ann WITH ADMIN TRUE; GRANT bare TO ann WITH ADMIN TRUE, INHERIT FALSE, SET FALSE;
        GRANT fixed TO ann WITH SET FALSE; GRANT switched TO ann WITH INHERIT FALSE;";
    let desk = Desk::new(17, "postgres", script).await;
    desk.change([until("ann", "shift", LATER), until("bo", "shift", LATEST)]).await;
    let request = CompareRoles {
        left: "ann".into(),
        right: "bo".into(),
        only_differences: true,
        search: String::new(),
        range: ALL,
    };
    let rows = desk.session.compare_roles(request).unwrap().rows;
    let mut rows: Vec<_> = rows
        .iter()
        .filter_map(|row| if let Aspect::Role { name, .. } = &row.about { Some((name, row)) } else { None })
        .collect();
    rows.sort_by_key(|&(name, _)| name);
    let lines: Vec<String> =
        rows.iter().map(|(name, row)| format!("{name}: {} | {}", row.left.join(", "), row.right.join(", "))).collect();
    let expected = [
        "above: ↑ shift, until 2100-01-01 00:00 UTC | ↑ shift, until 2200-01-01 00:00 UTC",
        "bare: ADMIN | ",
        "fixed: direct, no SET | direct",
        "managed: direct, ADMIN | direct",
        "shift: direct, until 2100-01-01 00:00 UTC | direct, until 2200-01-01 00:00 UTC",
        "switched: SET ROLE | direct",
    ];
    assert_eq!(lines, expected);
    let (through, until) = (Some("shift".into()), Some(LATER.into()));
    let above = ComparedMembership { via: HeldVia::Inherited, through, admin: false, inherit: true, set: true, until };
    assert_eq!(rows[0].1.left_membership, Some(above));

    for (name, row) in rows {
        for (user, side) in [("ann", &row.left_membership), ("bo", &row.right_membership)] {
            let options = side.as_ref().map_or([false; 3], |one| [one.admin, one.inherit, one.set]);
            for (mode, has) in ["MEMBER WITH ADMIN OPTION", "USAGE", "SET"].into_iter().zip(options) {
                assert_eq!(
                    desk.is(&format!("pg_has_role('{user}', '{name}', '{mode}')")).await,
                    has,
                    "{user} {name} {mode}"
                );
            }
        }
    }
}
