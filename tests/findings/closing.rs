//! Seeded webs of memberships: who has a path against what the server allows, and the best cut against trying all.

use grantree_app::api::{Attribute, Edit};
use grantree_testbed::Server;
use grantree_testbed::estate::seeds;

use crate::support::{check, check_after, logins_with_paths, read, run};

const ROLES: usize = 12;

/// As the session's login, becomes each role that it can and grants itself each that it can, until nothing is new.
const TRY_EVERYTHING: &str = "DO $$
DECLARE role name; other name; roles name[] := ARRAY(SELECT rolname FROM pg_roles WHERE rolname ~ '^r[0-9]|execute_server');
BEGIN
    FOR round IN 1..3 LOOP FOREACH role IN ARRAY roles LOOP
        CONTINUE WHEN NOT pg_has_role(session_user, role, '{MAY_SET}');
        EXECUTE format('SET ROLE %I', role);
        IF pg_has_role('pg_execute_server_program', 'USAGE') THEN RAISE 'there is a path'; END IF;
        FOREACH other IN ARRAY roles LOOP
            BEGIN EXECUTE format('GRANT %I TO %I {OPTIONS}', other, session_user); EXCEPTION WHEN OTHERS THEN END;
        END LOOP;
    END LOOP; END LOOP;
    RAISE 'there is none';
END $$";

/// Members come before the roles that they are in, so there is no ring.
fn web(seed: u64, has_options: bool) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sql = String::new();
    for role in 0..ROLES {
        let login = if role < ROLES / 2 { "LOGIN" } else { "" };
        let attribute = match random.u8(..12) {
            0..4 if role >= ROLES - 3 => "SUPERUSER",
            4 => "CREATEROLE",
            5..7 => "NOINHERIT",
            _ => "",
        };
        sql += &format!("CREATE ROLE r{role} {login} {attribute};");
    }
    for _ in 0..ROLES + 2 {
        let member = random.usize(..ROLES);
        let role = random.usize((member + 1).max(ROLES / 2 - 1)..=ROLES);
        let role = if role == ROLES { "pg_execute_server_program".to_owned() } else { format!("r{role}") };
        let options = match (has_options, random.u8(..4) == 0) {
            (true, admin) => format!("WITH ADMIN {admin}, SET {}, INHERIT {}", random.bool(), random.bool()),
            (false, admin) => if admin { "WITH ADMIN OPTION" } else { "" }.to_owned(),
        };
        sql += &format!("GRANT {role} TO r{member} {options};");
    }
    sql
}

#[tokio::test]
async fn paths_are_those_that_the_server_allows_and_no_change_closes_more_than_the_best() {
    let (mut with_path, mut without) = (0, 0);
    for major in [15, 18] {
        let server = Server::start(major).await.unwrap();
        let (may_set, options) = if major >= 16 { ("SET", "WITH SET TRUE, INHERIT TRUE") } else { ("MEMBER", "") };
        let attempt = TRY_EVERYTHING.replace("{MAY_SET}", may_set).replace("{OPTIONS}", options);
        for seed in seeds(0..4).unwrap() {
            server.run("postgres", &web(seed, major >= 16)).await.unwrap();
            let evaluator = read(&server, "postgres").await;
            let (catalog, findings) = (evaluator.catalog(), check(&evaluator));
            let logins = logins_with_paths(&findings);
            for login in (0..ROLES / 2).map(|role| format!("r{role}")) {
                let said = run(&mut server.connect_as(&login, "postgres").await.unwrap(), &attempt).await.unwrap_err();
                let has_path = logins.contains(&login.as_str());
                let expected = if has_path { "there is a path" } else { "there is none" };
                assert!(said.to_string().contains(expected), "{login}, seed {seed} on {major}: {said}");
                *(if has_path { &mut with_path } else { &mut without }) += 1;
            }

            let name = |role| catalog.role(role).name.clone();
            let rows = catalog.memberships.iter().filter(|row| !catalog.role(row.member).system);
            let leaving =
                rows.map(|row| Edit::Unassign { member: name(row.member), role: name(row.role), cascade: true });
            let roles = catalog.roles.iter().filter(|role| !role.bootstrap);
            let attributes = roles.flat_map(|role| {
                let had =
                    [Attribute::Superuser, Attribute::CreateRole].into_iter().filter(|&one| role.attributes.has(one));
                had.map(|attribute| Edit::SetAttribute { role: role.name.clone(), attribute, on: false })
            });
            let frees = |edits: &[Edit]| {
                let left = check_after(&evaluator, edits);
                logins.iter().filter(|login| !logins_with_paths(&left).contains(login)).count()
            };
            let most = leaving.chain(attributes).map(|edit| frees(&[edit])).max().unwrap();
            let best = findings.best_cut.as_ref().map(|cut| (cut.frees, frees(&cut.fix.as_ref().unwrap().edits)));
            assert_eq!(best.unwrap_or_default(), (most, most), "seed {seed} on {major}");

            let all: Vec<String> = (0..ROLES).map(|role| format!("r{role}")).collect();
            server.run("postgres", &format!("DROP ROLE {}", all.join(", "))).await.unwrap();
        }
    }
    assert!(with_path > 5 && without > 5, "{with_path} logins had a path, and {without} had none");
}
