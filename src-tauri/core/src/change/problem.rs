use std::fmt;

use super::Edit;
use crate::access::{Evaluator, LookupError};
use crate::catalog::{ObjectKind, ObjectName, Privileges, RoleId};
use crate::sql::NotAnExpression;
use crate::words::{count_of, some_of};

/// Why an edit cannot be sent.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Problem {
    #[error("a {0} needs a name")]
    EmptyName(&'static str),
    #[error("there is already a {0} named `{1}`")]
    DuplicateName(&'static str, String),
    #[error("the name `{0}` is not free until the edit that frees it has been applied")]
    NameNotFreeYet(String),
    #[error("the name `{0}` is reserved by the server")]
    ReservedName(String),
    #[error("names that start with `{0}` are reserved by the server")]
    ReservedPrefix(&'static str),
    #[error("the name takes {bytes} bytes, and the server would cut it to {longest}")]
    LongName { bytes: usize, longest: usize },
    #[error("the server cannot store a NUL character")]
    NulCharacter,
    #[error("there is no role `{0}`")]
    UnknownRole(String),
    #[error("`{0}` is a system role, which Grantree does not change")]
    SystemRole(String),
    #[error("the server lets no one be put in `{0}`")]
    NoMembersAllowed(String),
    #[error("this would make a loop: {}", .0.join(" → "))]
    Cycle(Vec<String>),
    #[error(transparent)]
    Object(Box<LookupError>),
    #[error("choose at least one privilege")]
    NoPrivileges,
    #[error("`{privilege}` is not a privilege on a {}, which has {valid}", kind.noun())]
    InvalidPrivilege { privilege: String, kind: ObjectKind, valid: Privileges },
    /// `to` holds those who would really lose it, and may be empty.
    #[error("`{role}` granted {what} to {}", who_would_lose(.to))]
    PassedOn { role: String, what: String, to: Vec<String> },
    #[error("this is given for all of {}, and a narrower rule can only add to that", place(.0))]
    GivenForDatabase(ObjectName),
    #[error("`{member}` is in `{role}` permanently, and would lose the membership once it had expired")]
    Standing { member: String, role: String },
    #[error("`{role}` still has {}", count_of(*.members, "member"))]
    HasMembers { role: String, members: usize },
    #[error("`{role}` {}, so a new owner is needed", .owns.join(", "))]
    NeedsHeir { role: String, owns: Vec<String> },
    #[error("the {clause} expression cannot be sent: {why}")]
    Expression { clause: &'static str, why: NotAnExpression },
    #[error(transparent)]
    Denied(Box<Denial>),
    /// Whoever asks, the server would refuse it or not do it.
    #[error("{0}")]
    Impossible(String),
    #[error("this has been changed since: {0}")]
    Conflict(String),
    /// A line of an access file. With `missing`, it names something that the server lacks.
    #[error("{message}")]
    File { message: String, missing: bool },
    #[error(
        "the file takes away {removed} of the {held} grants, memberships and attributes that it manages; is it cut off?"
    )]
    MassRemoval { removed: usize, held: usize },
}

fn who_would_lose(names: &[String]) -> String {
    if names.is_empty() {
        "others, who also have it another way, and removing those grants takes CASCADE".to_owned()
    } else {
        format!("{}, who would lose it too", some_of(names))
    }
}

fn place(name: &ObjectName) -> String {
    if name.kind == ObjectKind::System {
        "the server".to_owned()
    } else {
        format!("{} `{}`", name.kind.noun(), name.name)
    }
}

/// A step that the signed-in role may not take.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Denial {
    pub(super) actor: String,
    /// `grant SELECT on table app.orders`
    pub(super) action: String,
    /// `ADMIN on it`
    pub(super) takes: String,
    /// The roles that have what it takes.
    pub(super) able: Vec<RoleId>,
    /// The users who could, filled in once the plan is made.
    pub(super) who_could: Vec<String>,
    /// A membership that the signed-in role could give itself, and that would be enough.
    pub(super) joining: Option<Edit>,
    /// The objects, and the creators of future ones, on which this edit is refused.
    pub(super) objects: Vec<ObjectName>,
    pub(super) creators: Vec<String>,
}

impl fmt::Display for Denial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{}` may not {}: that takes {}", self.actor, self.action, self.takes)?;
        if self.who_could.is_empty() { Ok(()) } else { write!(formatter, "; {} could", some_of(&self.who_could)) }
    }
}

impl From<LookupError> for Problem {
    fn from(error: LookupError) -> Self {
        Self::Object(Box::new(error))
    }
}

impl From<Denial> for Problem {
    fn from(denial: Denial) -> Self {
        Self::Denied(Box::new(denial))
    }
}

impl Problem {
    /// A button's label, and the edits that would do in the place of `edit`.
    pub fn remedy(&self, edit: &Edit) -> Option<(String, Vec<Edit>)> {
        let mut edit = edit.clone();
        let label = match (self, &mut edit) {
            (Self::PassedOn { .. }, _) => {
                return Some(("Take it from them too".to_owned(), vec![edit.with_cascade()?]));
            }
            (Self::GivenForDatabase(database), Edit::SetDefault { within, .. }) => {
                *within = database.clone();
                "Take it away there"
            }
            (Self::HasMembers { .. }, Edit::DropRole { force, .. }) => {
                *force = true;
                "Drop it anyway"
            }
            (
                Self::Standing { .. },
                Edit::AssignUntil { limit_standing, .. } | Edit::AssignFor { limit_standing, .. },
            ) => {
                *limit_standing = true;
                "Give it an expiry"
            }
            (Self::Denied(denial), _) => {
                let joining = denial.joining.clone()?;
                let Edit::Assign { role, .. } = &joining else { return None };
                return Some((format!("Join {role} first"), vec![joining, edit]));
            }
            _ => return None,
        };
        Some((label.to_owned(), vec![edit]))
    }

    /// [`Self::remedy`], and any other way out.
    pub fn remedies(&self, edit: &Edit) -> Vec<(String, Vec<Edit>)> {
        let regrant = edit.regrant().filter(|_| matches!(self, Self::PassedOn { .. }));
        let keeping = regrant.map(|regrant| ("Let them keep it".to_owned(), vec![regrant, edit.clone()]));
        self.remedy(edit).into_iter().chain(keeping).chain(self.going_on_without(edit)).collect()
    }

    fn going_on_without(&self, edit: &Edit) -> Option<(String, Vec<Edit>)> {
        let (Self::Denied(denial), Edit::Preset { role, .. }) = (self, edit) else { return None };
        let label = match (&denial.objects[..], &denial.creators[..]) {
            ([], []) => return None,
            ([], _) => "Go on without those defaults".to_owned(),
            ([only], _) => format!("Go on without {}", only.name),
            (several, _) => format!("Go on without {}", count_of(several.len(), "object")),
        };
        let (objects, creators) = (denial.objects.clone(), denial.creators.clone());
        Some((label, vec![edit.clone(), Edit::LeaveOut { role: role.clone(), objects, creators }]))
    }

    pub(super) fn denial_mut(&mut self) -> Option<&mut Denial> {
        if let Self::Denied(denial) = self { Some(denial) } else { None }
    }

    pub(super) fn name_who_could(&mut self, evaluator: &Evaluator) {
        let Self::Denied(denial) = self else { return };
        let catalog = evaluator.catalog();
        let existing = denial.able.iter().copied().filter(|role| role.index() < catalog.roles.len());
        let able = evaluator.hierarchy().below(existing, |link| link.inherit || link.set);
        let superusers =
            catalog.role_ids().filter(|&role| catalog.role(role).attributes.superuser && !able.contains(role));
        let could = able
            .roles()
            .iter()
            .copied()
            .chain(superusers)
            .filter(|&role| catalog.is_user(role))
            .map(|role| catalog.role(role));
        let could = could.filter(|role| (!role.system || role.bootstrap) && role.name != denial.actor);
        denial.who_could = could.map(|role| role.name.clone()).collect();
    }
}
