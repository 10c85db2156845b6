//! From an error to its cause and its cure.

mod message;
mod objects;
mod signing_in;

use jiff::Timestamp;

use self::message::Complaint;
pub use self::message::PastedError;
use super::advice::{Advice, about_obstacle};
use super::{About, Cure, Inquiry};
use crate::access::{Doubt, Evaluator, Obstacle, ReadOnly, Reasons, Unfound, Usable};
use crate::catalog::outline::Name;
use crate::catalog::{Catalog, Grantee, ObjectId, Privilege};
use crate::sentence;
use crate::sentence::Sentence;

#[derive(Debug, Clone, Default)]
pub struct Diagnosis {
    /// The likeliest first. Empty if nothing in the catalog would give this error now.
    pub causes: Vec<Cause>,
    /// The objects that have the name in the error, where more than one could have given it.
    pub candidates: Vec<ObjectId>,
    pub notes: Vec<Sentence>,
}

#[derive(Debug, Clone)]
pub struct Cause {
    /// `If the statement was an INSERT`, where it is one of several.
    pub condition: Option<Sentence>,
    pub reasons: Vec<Sentence>,
    pub cure: Cure,
}

struct Case<'a> {
    evaluator: &'a Evaluator,
    catalog: &'a Catalog,
    error: &'a PastedError,
    who: Grantee,
    /// Whom its sessions start as.
    user: Grantee,
    database: Option<ObjectId>,
}

impl PastedError {
    pub fn diagnose(
        &self,
        evaluator: &Evaluator,
        who: Grantee,
        database: Option<ObjectId>,
        now: Timestamp,
    ) -> Diagnosis {
        let user = evaluator.new_session(who, database).user;
        let case = Case { evaluator, catalog: evaluator.catalog(), error: self, who, user, database };
        let by_statement = self.statement.as_ref().map(|script| case.inquiry(About::Script(script)));
        if let Some(cause) =
            by_statement.and_then(|inquiry| case.cause(inquiry, None)).filter(|_| case.statement_agrees())
        {
            return Diagnosis { causes: vec![cause], ..Diagnosis::default() };
        }
        match self.complaint {
            Complaint::NoTemporary | Complaint::CannotSet => case.about_objects(),
            Complaint::Denied(_) | Complaint::NotOwner(_) | Complaint::NotIndexOwner => case.about_objects(),
            Complaint::FailsPolicy
            | Complaint::HiddenRows
            | Complaint::RecursivePolicy
            | Complaint::NoReplicaIdentity => case.about_objects(),
            _ => Diagnosis { causes: case.signing_in(now).unwrap_or_else(|| case.others()), ..Diagnosis::default() },
        }
    }
}

impl Case<'_> {
    fn inquiry<'q>(&self, about: About<'q>) -> Inquiry<'q> {
        Inquiry { who: self.who, database: self.database, about }
    }

    /// Whether the statement fails on what the error names. It may not, if the session had set its own role or path.
    fn statement_agrees(&self) -> bool {
        let (Some(script), mut agrees) = (&self.error.statement, false) else { return false };
        self.inquiry(About::Script(script)).judge(self.evaluator, |judged| {
            let is_named = |id| self.is_named(judged.evaluator.catalog(), id);
            let is_unfound = |obstacle: &Obstacle| matches!(obstacle, Obstacle::NotFound(_));
            agrees |= match self.error.complaint {
                Complaint::Denied(_) => judged.verdict.missing().any(|need| is_named(need.target.object)),
                Complaint::NoRelation | Complaint::NoCreationSchema => judged.verdict.usable() == Usable::No,
                _ => {
                    judged.verdict.obstacles.iter().any(|it| !is_unfound(it))
                        || judged.verdict.missing().next().is_some()
                }
            };
        });
        agrees
    }

    /// `None` if nothing stops it.
    fn cause(&self, inquiry: Inquiry<'_>, condition: Option<Sentence>) -> Option<Cause> {
        let mut reasons = Vec::new();
        inquiry.judge(self.evaluator, |judged| {
            let about = Reasons { catalog: judged.evaluator.catalog(), who: self.who, privilege: None };
            reasons.extend(judged.verdict.missing().map(|need| match about.purpose(need) {
                Some(purpose) => sentence!(about, about.missing(need), "; ", purpose),
                None => about.missing(need),
            }));
            reasons.extend(judged.verdict.obstacles.iter().map(|&obstacle| about.obstacle(obstacle)));
            let unsure = judged.verdict.doubts.iter().filter(|doubt| matches!(doubt, Doubt::Perhaps(_)));
            reasons.extend(unsure.map(|&doubt| about.doubt(doubt)));
        });
        reasons.dedup();
        (!reasons.is_empty()).then(|| Cause { condition, reasons, cure: inquiry.cure(self.evaluator) })
    }

    fn advised(&self, advice: Advice) -> Cause {
        Cause {
            condition: None,
            reasons: vec![advice.problem.clone()],
            cure: Cure { edits: Vec::new(), advice: vec![advice], then: Usable::No },
        }
    }

    fn stopped_by(&self, obstacle: Obstacle) -> Cause {
        self.advised(about_obstacle(self.evaluator, self.who, obstacle))
    }

    /// The errors that name no object of the catalog's.
    fn others(&self) -> Vec<Cause> {
        let (evaluator, user) = (self.evaluator, self.user);
        let session = evaluator.new_session(self.who, self.database);
        let role = self.error.quoted().and_then(|name| evaluator.role_named(name));
        let by_sql =
            |sql: String| self.cause(self.inquiry(About::Script(&crate::parse::Script::parse(&sql).ok()?)), None);
        let obstacles = match self.error.complaint {
            Complaint::CannotSetRole => role
                .filter(|&role| !evaluator.may_switch(self.who, role, self.database))
                .map(|role| Obstacle::CannotSetRole(self.who, role)),
            Complaint::CannotGrantRole => role.map(|role| Obstacle::CannotGrantRole(user, role)),
            Complaint::Lacks(attribute) => {
                let has = user.role().map(|role| self.catalog.role(role).attributes);
                has.filter(|has| !has.has(attribute) && !has.superuser)
                    .map(|_| Obstacle::LacksAttribute(user, attribute))
            }
            Complaint::ReadOnly if self.catalog.server.standby => Some(Obstacle::ReadOnly(ReadOnly::Standby)),
            Complaint::ReadOnly if session.read_only.is_some() => session.read_only.map(Obstacle::ReadOnly),
            Complaint::ReadOnly => {
                let problem =
                    sentence!(self, "No setting makes the sessions of ", self.who, " read-only on this server");
                let remedy =
                    sentence!(self, "The client started a read-only transaction, or is connected to a standby");
                return vec![self.advised(Advice::new(problem, remedy))];
            }
            Complaint::NoUserMapping => {
                let servers = self.catalog.definitions().into_iter().flat_map(|all| &all.servers);
                let unmapped =
                    self.error.quoted().and_then(|name| evaluator.role_named(name)).map_or(user, Grantee::Role);
                let is_meant = |id: ObjectId| {
                    let named = self.error.rest.split_once("server \"").and_then(|(_, after)| after.split('"').next());
                    self.catalog.database_of(id) == self.database
                        && named.is_none_or(|name| *self.catalog.object(id).name == *name)
                };
                let lacking = servers.filter(|(id, it)| {
                    is_meant(**id) && ![unmapped, Grantee::Public].iter().any(|who| it.mapped.contains(who))
                });
                return lacking
                    .map(|(&server, _)| self.stopped_by(Obstacle::NoUserMapping(unmapped, server)))
                    .collect();
            }
            Complaint::DeniedLargeObject => {
                let oid: String = self.error.rest.chars().take_while(char::is_ascii_digit).collect();
                let mut tried = [
                    format!("SELECT lo_get({oid})"),
                    format!("SELECT lo_put({oid}, 0, '')"),
                    format!("SELECT lo_unlink({oid})"),
                ]
                .into_iter();
                return tried.find_map(by_sql).into_iter().collect();
            }
            Complaint::NoCreationSchema => {
                return by_sql("CREATE TABLE \"a new table\" ()".to_owned()).into_iter().collect();
            }
            Complaint::NoRelation => return self.hidden_relation().into_iter().collect(),
            _ => None,
        };
        obstacles.map(|obstacle| self.stopped_by(obstacle)).into_iter().collect()
    }

    /// A schema on the path that the role may not use is passed over in silence.
    fn hidden_relation(&self) -> Option<Cause> {
        use crate::access::names::{Names, RELATIONS};
        let written = self.error.quoted()?;
        let name = Name { parts: written.splitn(2, '.').map(str::to_owned).collect(), at: None };
        let session = self.evaluator.new_session(self.who, self.database);
        match Names::new(self.evaluator, &session, &self.evaluator.identity(self.user), false)
            .find(&name, &RELATIONS, "table")
        {
            Ok(found) => self.cause(self.inquiry(About::Privilege(Privilege::USAGE, found.through?.into())), None),
            Err(unfound) => Some(self.stopped_by(Obstacle::NotFound(Unfound { noun: "table", ..unfound }))),
        }
    }
}
