//! Which roles each role can switch to, found by trying `SET ROLE`.

use std::collections::{BTreeSet, HashMap};

use sqlx::{AssertSqlSafe, Executor};

use super::{Findings, Subject};
use crate::oracle::quoted;

/// For each role that is not a superuser, the roles that it can become, itself included.
pub type Switches = HashMap<String, BTreeSet<String>>;

pub async fn compare(subject: &mut Subject<'_>, findings: &mut Findings) -> Switches {
    let Subject { evaluator, database, superuser, roles, .. } = subject;
    let ordinary = sqlx::query_scalar("SELECT rolname::text FROM pg_roles WHERE NOT rolsuper");
    let ordinary: Vec<String> = ordinary.fetch_all(&mut *superuser).await.unwrap();
    let mut switches = Switches::new();
    for role in ordinary {
        superuser.execute(AssertSqlSafe(format!("SET SESSION AUTHORIZATION {}", quoted(&role)))).await.unwrap();
        let mut reached = BTreeSet::new();
        for other in roles.iter() {
            match superuser.execute(AssertSqlSafe(format!("SET ROLE {}; RESET ROLE", quoted(other)))).await {
                Ok(_) => drop(reached.insert(other.clone())),
                Err(error) => assert!(error.to_string().contains("permission denied to set role"), "{error}"),
            }
        }
        superuser.execute("RESET SESSION AUTHORIZATION").await.unwrap();

        let place = evaluator.database_named(database).unwrap();
        let settable = evaluator.settable_roles(evaluator.role_named(&role).unwrap(), place);
        let predicted = settable.roles().iter().map(|&other| evaluator.catalog().role(other).name.clone()).collect();
        findings.compare(&reached, &predicted, || format!("whom {role:?} can become in {database:?}"));
        findings.tally.switches += reached.len() - 1;
        switches.insert(role, reached);
    }
    switches
}
