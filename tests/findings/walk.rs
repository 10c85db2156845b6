//! Walks a path as Grantree gives it, signed in as its login, and proves the power at its end. All is rolled back.

use grantree_core::access::escalation::{EscalationPath, EscalationStep, Move};
use grantree_core::catalog::ObjectKind;
use grantree_core::rules::Power;
use grantree_testbed::Server;

use crate::support::run;

#[derive(Default)]
struct Script {
    /// What the login creates, just before it calls the first routine.
    planted: String,
    /// What runs here: in the session, or in the routine that was last entered.
    here: String,
    /// What has to wait until every routine has returned, since `SET ROLE` is refused inside one.
    later: String,
}

struct Walker<'a> {
    login: &'a str,
    proof: String,
    join_options: &'a str,
}

impl Walker<'_> {
    fn script(&self, steps: &[EscalationStep], is_inside: bool) -> Script {
        let Some((EscalationStep { from, how, to, .. }, rest)) = steps.split_first() else {
            return Script { here: self.proof.clone(), ..Script::default() };
        };
        let then = |sql: String| {
            let script = self.script(rest, false);
            sql + &script.here
        };
        match how {
            Move::Inherit => self.script(rest, is_inside),
            Move::SetRole => Script { here: then(format!("SET ROLE {to};")), ..Script::default() },
            Move::Admin | Move::CreateRole => {
                let grant = format!("GRANT {to} TO {} {};", self.login, self.join_options);
                let later = then(format!("SET ROLE {to};"));
                let (here, later) = if is_inside { (grant, later) } else { (grant + &later, String::new()) };
                Script { here, later, ..Script::default() }
            }
            Move::Definer { routine, place } => {
                let inner = self.script(rest, true);
                let is_new = place.kind == ObjectKind::Database;
                let schema = if is_new { "absent" } else { &place.name };
                let opening = format!("CREATE SCHEMA {schema}; GRANT USAGE ON SCHEMA {schema} TO PUBLIC;");
                // Each routine calls a built-in function of text with a varchar, for which this is a closer match.
                let shadowed = if routine.name.contains("second") { "upper" } else { "lower" };
                let planted = format!(
                    "{}{} SET search_path = {schema}; CREATE FUNCTION {schema}.{shadowed}(varchar) RETURNS text
                     LANGUAGE plpgsql AS $$ BEGIN {} RETURN ''; END $$;",
                    if is_new { &opening } else { "" },
                    inner.planted,
                    inner.here
                );
                let as_caller = if from == self.login { "RESET ROLE;" } else { "" };
                match is_inside {
                    true => Script { planted, here: format!("PERFORM {};", routine.name), later: inner.later },
                    false => Script {
                        here: format!("{planted} {as_caller} SELECT {}; {}", routine.name, inner.later),
                        ..Script::default()
                    },
                }
            }
        }
    }
}

pub async fn walk(server: &Server, login: &str, path: &EscalationPath) {
    let (folder, file) = (server.socket_dir().display(), server.socket_dir().join(login));
    let proof = match path.power {
        Power::Superuser => format!("ALTER ROLE {login} SUPERUSER;"),
        Power::RunPrograms => format!("COPY (SELECT 1) TO PROGRAM 'cat > {}';", file.display()),
        Power::WriteFiles => format!("COPY (SELECT 1) TO '{}';", file.display()),
        Power::ReadFiles => format!("CREATE TEMP TABLE got (major int); COPY got FROM '{folder}/data/PG_VERSION';"),
    };
    let join_options = if server.major() >= 16 { "WITH SET TRUE, INHERIT TRUE" } else { "" };
    let script = Walker { login, proof, join_options }.script(&path.steps, false).here;

    let mut session = server.connect_as(login, "postgres").await.unwrap();
    let walked = run(&mut session, &format!("BEGIN; {script}")).await;
    assert!(walked.is_ok(), "{login} on {}: {walked:?}\n{script}", server.major());
    let is_proved = match path.power {
        Power::RunPrograms | Power::WriteFiles => file.exists(),
        Power::Superuser => {
            let query = sqlx::query_scalar("SELECT rolsuper FROM pg_roles WHERE rolname = session_user");
            query.fetch_one(&mut session).await.unwrap()
        }
        Power::ReadFiles => {
            let major: i32 = sqlx::query_scalar("TABLE got").fetch_one(&mut session).await.unwrap();
            major.unsigned_abs() == server.major()
        }
    };
    assert!(is_proved, "{login} on {}: {script}", server.major());
    run(&mut session, "ROLLBACK").await.unwrap();
}
