//! Refused sign-ins.

use jiff::Timestamp;

use super::message::Complaint;
use super::{Case, Cause};
use crate::access::{Obstacle, Unfound, Usable};
use crate::ask::Cure;
use crate::ask::advice::Advice;
use crate::catalog::{Attribute, Detail, Engine, Password};
use crate::change::Edit;
use crate::sentence;
use crate::sentence::Sentence;
use crate::words::moment;

impl Case<'_> {
    /// `None` if the error is of another kind.
    pub(super) fn signing_in(&self, now: Timestamp) -> Option<Vec<Cause>> {
        let who = self.who;
        let role = who.role().map(|role| self.catalog.role(role));
        let advised = |problem: Sentence, remedy: &str| self.advised(Advice::new(problem, sentence!(self, remedy)));
        let cured = |problem: Sentence, edit: Edit| Cause {
            condition: None,
            reasons: vec![problem],
            cure: Cure { edits: vec![edit], advice: Vec::new(), then: Usable::Unknown },
        };
        let no_login = role
            .filter(|role| !role.attributes.login && self.catalog.server.engine == Engine::PostgreSql)
            .map(|role| {
                cured(
                    sentence!(self, who, " lacks LOGIN"),
                    Edit::SetAttribute { role: role.name.clone(), attribute: Attribute::Login, on: true },
                )
            });
        let named = self.error.quoted().unwrap_or_default();
        let causes: Vec<Cause> = match self.error.complaint {
            Complaint::CannotLogIn => no_login.into_iter().collect(),
            Complaint::WrongPassword => {
                let role = role?;
                let until = role.password_valid_until.as_deref();
                let ended =
                    until.and_then(|text| text.parse::<Timestamp>().ok()).filter(|&time| time <= now).map(moment);
                let ended = ended.or(until.filter(|&text| text == "-infinity").map(str::to_owned));
                let by_token = self.evaluator.rules().token_login_role.and_then(|name| self.evaluator.role_named(name));
                let by_token = by_token.filter(|&it| {
                    who.role().is_some_and(|role| self.evaluator.hierarchy().above([role], |_| true).contains(it))
                });
                let first = match (ended, role.password, by_token) {
                    (_, _, Some(token)) => advised(
                        sentence!(
                            self,
                            who,
                            " is a member of ",
                            token,
                            ", so it signs in with a token and no password"
                        ),
                        "Send a token, or end that membership",
                    ),
                    (_, Some(Password::None), _) => advised(sentence!(self, who, " has no password"), "Set one"),
                    (Some(ended), ..) => cured(
                        sentence!(self, "The password of ", who, format!(" expired at {ended}")),
                        Edit::SetPasswordExpiry { role: role.name.clone(), until: "infinity".to_owned() },
                    ),
                    (_, Some(Password::Md5), _) => advised(
                        sentence!(
                            self,
                            "The password is wrong, or pg_hba.conf asks for SCRAM, and that of ",
                            who,
                            " is stored as MD5"
                        ),
                        "Set it again",
                    ),
                    (_, Some(Password::Scram), _) => advised(
                        sentence!(self, who, " has a password that has not expired, so the one that was sent is wrong"),
                        "Check what the client sends, or set a new one",
                    ),
                    (_, None, _) => advised(
                        sentence!(
                            self,
                            "The password that was sent is wrong, or ",
                            who,
                            " has none, which this connection may not see"
                        ),
                        "Check what the client sends, or set a new one",
                    ),
                };
                [first].into_iter().chain(no_login).collect()
            }
            Complaint::NoRole if self.evaluator.role_named(named).is_some() => Vec::new(),
            Complaint::NoRole => vec![self.stopped_by(Obstacle::NotFound(Unfound::new("role", named)))],
            Complaint::NoDatabase if self.evaluator.database_named(named).is_ok() => Vec::new(),
            Complaint::NoDatabase => {
                vec![advised(
                    sentence!(self, format!("There is no database {named}")),
                    "A client that names none asks for one with its user's name",
                )]
            }
            Complaint::ClosedDatabase => {
                let is_closed = |&id: &_| matches!(&self.catalog.object(id).detail, Detail::Database(it) if !it.accepts_connections);
                let closed = self.evaluator.database_named(named).ok().filter(is_closed);
                closed.map(|id| self.stopped_by(Obstacle::ClosedDatabase(id))).into_iter().collect()
            }
            Complaint::TooManyConnections => match role
                .and_then(|role| role.connection_limit)
                .filter(|_| self.error.rest.starts_with("role"))
            {
                Some(0) => who.role().map(|role| self.stopped_by(Obstacle::NoConnections(role))).into_iter().collect(),
                Some(limit) => vec![advised(
                    sentence!(self, who, format!(" has a connection limit of {limit}, and had reached it")),
                    "End some of its sessions, or raise the limit",
                )],
                None if self.error.rest.starts_with("role") => Vec::new(),
                None => vec![advised(
                    sentence!(self, "The database or the server had reached its own limit of connections"),
                    "End some sessions, or raise that limit",
                )],
            },
            Complaint::HostRules => {
                let hint = if self.error.rest.contains("no encryption") {
                    ". The client did not use TLS, so try sslmode=require first"
                } else {
                    ""
                };
                let remedy =
                    format!("Add or change a line for this host, user and database there, and reload the server{hint}");
                [advised(
                    sentence!(self, "pg_hba.conf refused the connection, before any grant was looked at"),
                    &remedy,
                )]
                .into_iter()
                .chain(no_login)
                .collect()
            }
            _ => return None,
        };
        Some(causes)
    }
}
