//! Runs a plan's statements one by one. Each takes effect at once, so all that can be done is to look before and after.

use std::collections::HashMap;

use grantree_core::catalog::{Catalog, ObjectId, RoleId};
use grantree_core::change::{Facts, Footprint, Plan, Transaction, differences};
use grantree_core::defaults::RuleKey;
use grantree_core::sql::Sql;

use super::reader::connect;
use super::rows::{self, Identified};
use crate::connect::{Connector, Link};
use crate::{ApplyFailure, ReadError, wire};

pub(crate) struct Applier {
    connection: Link,
    identified: Identified,
    /// As read after the last statement.
    catalog: Catalog,
}

impl Applier {
    pub async fn open(connector: &Connector, plan: &Plan) -> Result<Self, ReadError> {
        let (mut connection, identified) = connect(connector).await?;
        if identified.server.identifier != plan.before.catalog().server.identifier {
            return Err(ReadError::DifferentServer);
        }
        let catalog = rows::read(&mut connection, &identified).await?;
        Ok(Self { connection, identified, catalog })
    }

    pub fn check(&mut self, plan: &Plan, step: &Transaction) -> Result<(), ApplyFailure> {
        if self.facts(plan, &step.footprint) == step.before { Ok(()) } else { Err(ApplyFailure::Overtaken) }
    }

    pub async fn send(&mut self, plan: &Plan, step: &Transaction) -> Result<(), ApplyFailure> {
        for statement in &step.statements {
            self.connection.asking_to(&wire::running(std::slice::from_ref(statement)));
            wire::execute(&mut self.connection, statement.expose().to_owned())
                .await
                .map_err(|error| failure(statement, &error))?;
        }
        self.catalog =
            rows::read(&mut self.connection, &self.identified).await.map_err(|_| ApplyFailure::Unconfirmed)?;
        // A statement can succeed with no more than a notice that it did nothing.
        let found = self.facts(plan, &step.footprint);
        match differences(&step.after, &found) {
            surprises if surprises.is_empty() => Ok(()),
            surprises if found == step.before => Err(ApplyFailure::Diverged(surprises)),
            surprises => Err(ApplyFailure::Strayed { surprises, found }),
        }
    }

    /// No role is ever renamed here, so names tell which is which.
    fn facts(&self, plan: &Plan, footprint: &Footprint) -> Facts {
        let (predicted, read) = (plan.predicted.catalog(), &self.catalog);
        let roles: HashMap<&str, RoleId> = read.role_ids().map(|id| (read.role(id).name.as_str(), id)).collect();
        let objects: HashMap<_, ObjectId> =
            read.object_ids().map(|id| ((read.object(id).kind, read.object(id).oid), id)).collect();
        let role = |&id: &RoleId| roles.get(predicted.role(id).name.as_str()).copied();
        let object = |&id: &ObjectId| objects.get(&(predicted.object(id).kind, predicted.object(id).oid)).copied();
        let rule = |key: &RuleKey| {
            Some(RuleKey { within: object(&key.within)?, creator: role(&key.creator)?, kind: key.kind })
        };
        let same = Footprint {
            roles: footprint.roles.iter().filter_map(role).collect(),
            members_of: footprint.members_of.iter().filter_map(role).collect(),
            objects: footprint.objects.iter().filter_map(object).collect(),
            defaults: footprint.defaults.iter().filter_map(rule).collect(),
            ..Footprint::default()
        };
        same.facts(read, read)
    }
}

/// Errors of the catalog and of planning all have SQLSTATE XX000, and only those are told apart by their words.
fn plainly(code: &str, said: &str) -> &'static str {
    match code {
        "42501" => "the signed-in role is not allowed to do this",
        "2BP01" => "something still depends on the role",
        // Whatever is not supported has this code.
        "0A000" if said.contains(" attributes ") => {
            "this server has no password sign-in, so a role cannot be given LOGIN, SUPERUSER or a password"
        }
        "0A000" | "42601" => "this version of Materialize does not take the statement",
        "28000" => "the sign-in has expired",
        "53000" => "the server has as many roles as it allows",
        "XX000" if said.starts_with("unknown ") => "something that the statement names is no longer there",
        "XX000" if said.ends_with("' already exists") => "someone else has taken the name",
        "XX000" if said.contains("\" is a member of role \"") => "the membership would now make a loop",
        "XX000" if said.ends_with("\" is reserved") || said.ends_with("' cannot be modified") => {
            "the server keeps that for itself"
        }
        _ => "the server refused the statement",
    }
}

fn failure(statement: &Sql, error: &ReadError) -> ApplyFailure {
    let is_answer = |code: &str| !code.starts_with("57") && !code.starts_with("08");
    let Some(refusal) = error.refusal().filter(|refusal| is_answer(refusal.code())) else {
        return ApplyFailure::Unconfirmed;
    };
    let (said, plain) = (refusal.message(), plainly(refusal.code(), refusal.message()));
    let shown = statement.shown().to_owned();
    if statement.has_secret() {
        return ApplyFailure::Statement {
            statement: shown,
            message: format!("{plain} (SQLSTATE {})", refusal.code()),
            detail: None,
        };
    }
    ApplyFailure::Statement {
        statement: shown,
        message: format!("{plain}: {said}"),
        detail: refusal.detail().map(str::to_owned),
    }
}

#[cfg(test)]
mod tests {
    use super::plainly;

    #[test]
    fn words_count_only_where_the_sqlstate_cannot_tell() {
        for (code, said, cause) in [
            ("XX000", "role 'ann' already exists", "taken the name"),
            ("XX000", "unknown role 'ann'", "no longer there"),
            ("XX000", "unknown role 'x already exists'", "no longer there"),
            ("XX000", r#"role "ann" is a member of role "team""#, "make a loop"),
            ("XX000", r#"role name "mz_ops" is reserved"#, "keeps that for itself"),
            ("XX000", "system item 'mz_catalog.mz_objects' cannot be modified", "keeps that for itself"),
            ("XX000", "current role cannot be dropped", "refused the statement"),
            ("0A000", "SUPERUSER, PASSWORD, and LOGIN attributes is not supported", "no password sign-in"),
            ("0A000", "non inherit roles not yet supported", "does not take the statement"),
            ("53000", "in any words", "as many roles"),
            ("42501", "role 'ann' already exists", "not allowed"),
            ("22023", "unknown role 'ann'", "refused the statement"),
        ] {
            assert!(plainly(code, said).contains(cause), "{code} {said}");
        }
    }
}
