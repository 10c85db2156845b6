//! A way to some data, in words.

use serde::Serialize;
use ts_rs::TS;

use super::{Borrowing, Carrier, Exposure, Means, Way};
use crate::access::{Basis, Evaluator};
use crate::catalog::{Catalog, Grantee, RoleId, Target};
use crate::sentence;
use crate::sentence::{About, Sentence};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum How {
    Holds,
    SetRole,
    /// A role that it can grant itself.
    GrantsItself,
    Parent,
    Partition,
    View,
    MaterializedView,
    Function,
    Trigger,
    ForeignKey,
    Replication,
    Escalation,
}

impl How {
    pub fn slug(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::SetRole => "set-role",
            Self::GrantsItself => "grants-itself",
            Self::Parent => "parent",
            Self::Partition => "partition",
            Self::View => "view",
            Self::MaterializedView => "materialized-view",
            Self::Function => "function",
            Self::Trigger => "trigger",
            Self::ForeignKey => "foreign-key",
            Self::Replication => "replication",
            Self::Escalation => "escalation",
        }
    }
}

pub struct Described {
    pub how: How,
    /// The role, view, table or function that it goes through. Empty for a grant to the login itself.
    pub through: String,
    pub detail: Sentence,
}

impl Way {
    pub fn describe(&self, evaluator: &Evaluator, asked: Target) -> Described {
        let (catalog, about) = (evaluator.catalog(), About { catalog: evaluator.catalog() });
        let name = |role: RoleId| catalog.role(role).name.clone();
        let (how, through, detail) = match &self.means {
            Means::Replication(role) if *role == self.login => (
                How::Replication,
                String::new(),
                sentence!(about, "Has REPLICATION, so it can copy the server's files or decode its changes"),
            ),
            Means::Replication(role) => (
                How::Replication,
                name(*role),
                sentence!(about, "Can decode the server's changes as ", *role, ", which has REPLICATION"),
            ),
            Means::Escalation(role, path) => {
                (How::Escalation, role.map(name).unwrap_or_default(), sentence!(about, "Can ", path.clone()))
            }
            Means::Uses { exposure, columns, borrowing } => {
                used(evaluator, asked, self.login, (exposure, columns), *borrowing)
            }
        };
        Described { how, through, detail }
    }
}

impl Borrowing {
    pub(super) fn describe(self, catalog: &Catalog) -> (How, Sentence) {
        let about = About { catalog };
        match self {
            Self::SetRole(role) => (How::SetRole, sentence!(about, "Can SET ROLE to ", role)),
            Self::Admin(role) => (How::GrantsItself, sentence!(about, "Can come to ", role, " by an ADMIN option")),
            Self::CreateRole(role) => {
                (How::GrantsItself, sentence!(about, "Can grant itself ", role, " with CREATEROLE"))
            }
            Self::Definer(role, routine) => {
                (How::Escalation, sentence!(about, "Can make ", routine, " run its code as ", role))
            }
        }
    }
}

fn used(
    evaluator: &Evaluator,
    asked: Target,
    login: RoleId,
    (exposure, columns): (&Exposure, &[u16]),
    borrowing: Option<Borrowing>,
) -> (How, String, Sentence) {
    let (catalog, about) = (evaluator.catalog(), About { catalog: evaluator.catalog() });
    let (object, privilege) = (exposure.target.object, exposure.privilege);
    let named: Vec<Target> = columns.iter().map(|&column| Target::column(object, column.into())).collect();
    let is_part = !named.is_empty() && named.len() < catalog.object(object).columns().len();
    let what = if is_part { sentence!(about, &named[..]) } else { sentence!(about, object) };
    let owner = exposure.as_role.map(|role| sentence!(about, " as ", role)).unwrap_or_default();
    let (how, way) = match exposure.carrier {
        Carrier::Itself => (How::Holds, Sentence::default()),
        Carrier::Parent => (How::Parent, sentence!(about, ", which covers its rows")),
        Carrier::Partition => (How::Partition, sentence!(about, ", which has some of its rows")),
        Carrier::View if exposure.certain => (How::View, sentence!(about, ", which reaches it", owner)),
        Carrier::View => (How::View, sentence!(about, ", which may show it", owner)),
        Carrier::MaterializedView if exposure.certain => {
            (How::MaterializedView, sentence!(about, ", which keeps a copy"))
        }
        Carrier::MaterializedView => (How::MaterializedView, sentence!(about, ", which may keep a copy")),
        Carrier::Function if exposure.certain => (How::Function, sentence!(about, ", which uses it", owner)),
        Carrier::Function => {
            (How::Function, sentence!(about, ", which runs", owner, " and whose body cannot be read in full"))
        }
        Carrier::Trigger => (How::Trigger, sentence!(about, ", whose trigger writes it", owner)),
        Carrier::ForeignKey => (How::ForeignKey, sentence!(about, ", which a foreign key passes on")),
    };
    let has = sentence!(about, format!("{privilege} on "), what, way);
    let is_direct = exposure.carrier == Carrier::Itself;
    let Some(borrowing) = borrowing else {
        let (holder, source) = source(
            evaluator,
            login,
            exposure,
            if is_direct { asked } else { named.first().copied().unwrap_or(object.into()) },
        );
        return (how, if is_direct { holder } else { catalog.sql_name(object) }, sentence!(about, "Has ", has, source));
    };
    let (own, step) = borrowing.describe(catalog);
    let through = if is_direct { catalog.role(borrowing.role()).name.clone() } else { catalog.sql_name(object) };
    (if is_direct { own } else { how }, through, sentence!(about, step, ", and so has ", has))
}

/// The nearest holder by name, and in words.
fn source(evaluator: &Evaluator, login: RoleId, exposure: &Exposure, target: Target) -> (String, Sentence) {
    let (catalog, about) = (evaluator.catalog(), About { catalog: evaluator.catalog() });
    let identity = evaluator.identity(login.into());
    let sources = evaluator.sources_within(&identity, target.object).filter(|source| {
        source.privileges.contains(exposure.privilege)
            && (target.column.is_none() || source.on.column.is_none() || source.on == target)
    });
    let distance =
        |holder: Grantee| identity.roles().iter().position(|&role| holder == role.into()).unwrap_or(usize::MAX);
    let Some(source) = sources.min_by_key(|source| (source.on.column.is_some(), distance(source.holder))) else {
        let owner = catalog.object(target.object).owner;
        return (catalog.role(owner).name.clone(), sentence!(about, ", or with the owner's rights can grant it"));
    };
    let part = if source.on.column.is_some() && target.column.is_none() { ", for some columns" } else { "" };
    match (source.holder, source.basis) {
        (_, Basis::Superuser) => (String::new(), sentence!(about, ", as a superuser")),
        (holder, Basis::Ownership) if holder == login.into() => (String::new(), sentence!(about, ", as its owner")),
        (holder, _) if holder == login.into() => (String::new(), sentence!(about, part)),
        (holder, _) => (
            catalog.grantee_key(holder).unwrap_or_else(|| "public".to_owned()),
            sentence!(about, part, ", from ", holder),
        ),
    }
}
