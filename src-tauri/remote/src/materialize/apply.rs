//! Runs a plan's statements one by one. Each takes effect at once, so all that can be done is to look before and after.

use std::collections::HashMap;

use grantree_core::catalog::{Catalog, ObjectId, RoleId};
use grantree_core::change::{Facts, Footprint, Plan, Transaction, differences};
use grantree_core::defaults::RuleKey;
use grantree_core::sql::Sql;
use sqlx::PgConnection;
use sqlx::postgres::PgDatabaseError;

use super::reader::connect;
use super::rows::{self, Identified};
use crate::connect::Connector;
use crate::{ApplyFailure, ReadError, wire};

pub(crate) struct Applier {
    connection: PgConnection,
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

/// Nearly every error here has the same SQLSTATE, so most are told apart by their words.
fn failure(statement: &Sql, error: &sqlx::Error) -> ApplyFailure {
    let refusal = error.as_database_error().and_then(|refusal| refusal.try_downcast_ref::<PgDatabaseError>());
    let Some(refusal) =
        refusal.filter(|refusal| !refusal.code().starts_with("57") && !refusal.code().starts_with("08"))
    else {
        return ApplyFailure::Unconfirmed;
    };
    let said = refusal.message();
    let plain = match refusal.code() {
        "42501" => "the signed-in role is not allowed to do this",
        "2BP01" => "something still depends on the role",
        "0A000" if said.contains("attributes") => {
            "this server has no password sign-in, so a role cannot be given LOGIN, SUPERUSER or a password"
        }
        "0A000" | "42601" => "this version of Materialize does not take the statement",
        "28000" => "the sign-in has expired",
        _ if said.contains("already exists") => "someone else has taken the name",
        _ if said.starts_with("unknown ") => "something that the statement names is no longer there",
        _ if said.contains("is a member of role") => "the membership would now make a loop",
        _ if said.contains("is reserved") || said.contains("cannot be modified") => "the server keeps that for itself",
        _ if said.contains("max_roles") => "the server has as many roles as it allows",
        _ => "the server refused the statement",
    };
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
