//! The answer to "would the statement pass the server's checks?"

use crate::catalog::{Grantee, ObjectId, Privilege, Target};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Verdict {
    /// What `has_*_privilege` says.
    pub holds: bool,
    /// The privilege asked about, then everything else on the way.
    pub needs: Vec<Need>,
    pub obstacles: Vec<Obstacle>,
    pub doubts: Vec<Doubt>,
    pub notes: Vec<Note>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Usable {
    Yes,
    No,
    Unknown,
}

impl Verdict {
    pub fn usable(&self) -> Usable {
        if !self.obstacles.is_empty() || self.is_blocked() && !self.doubts.contains(&Doubt::MaybeSuperuser) {
            Usable::No
        } else if !self.doubts.is_empty() || self.missing().next().is_some() {
            Usable::Unknown
        } else {
            Usable::Yes
        }
    }

    /// Whether it fails as far as grants go, whatever a superuser might get away with.
    pub fn is_blocked(&self) -> bool {
        !self.obstacles.is_empty() || self.missing().any(|need| need.certain)
    }

    pub fn missing(&self) -> impl Iterator<Item = &Need> {
        self.needs.iter().filter(|need| need.met_by.is_empty())
    }
}

/// One check that the server makes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Need {
    /// The role asked about, or the owner of a view on the way.
    pub who: Grantee,
    pub privilege: Privilege,
    pub target: Target,
    pub purpose: Purpose,
    /// What is held that meets it: itself, grants on columns, or a privilege that also serves. Empty if missing.
    pub met_by: Vec<(Privilege, Target)>,
    /// Where some of the columns needed are held, those that are not.
    pub lacking_columns: Vec<u16>,
    /// False where the planner may drop the part of a view that needs it.
    pub certain: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Asked,
    EnterDatabase,
    EnterSchema,
    /// Queries run on the cluster that the role's sessions start on.
    ActiveCluster,
    /// UPDATE and DELETE always read the rows first.
    ReadBeforeWrite,
    /// This view's query uses it.
    View(ObjectId),
    /// A policy of this table uses it, by position.
    Policy(ObjectId, usize),
    /// The default of this column uses it.
    Default(Target),
    /// A check constraint or generated column of this table uses it.
    Constraint(ObjectId),
}

/// What stops a statement whatever is granted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    ClosedDatabase(ObjectId),
    /// No statement does this to an object of its kind.
    Pointless(Privilege, ObjectId),
    /// The server cannot pass this write on to a table.
    NotUpdatable(Privilege, Target),
    /// Row-level security is on and no permissive policy lets this role insert.
    NoInsertPolicy(Grantee, ObjectId),
    SuperuserOnly(ObjectId),
    FixedParameter(ObjectId),
}

/// What the catalog cannot settle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// A trigger or rule takes over writes to this view, and needs whatever its own statements need.
    Intercepted(ObjectId),
    /// Whether this view can be written to is not known.
    UnknownUpdatability(ObjectId),
    /// What is missing would not matter to a superuser, and the role may be one.
    MaybeSuperuser,
    /// Which cluster the role's sessions start on is not known.
    UnknownCluster,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Note {
    RowsLimited {
        table: ObjectId,
        policies: usize,
    },
    /// Row-level security is on and no permissive policy applies, so the statement passes and finds nothing.
    NoRows(ObjectId),
    BypassesRowSecurity(Grantee, ObjectId),
    /// A WHERE or RETURNING clause would need SELECT, which is not held.
    FilterNeedsSelect,
    /// This partition's rows are within reach through this ancestor.
    ThroughParent(ObjectId),
    /// It owns the object, so it can grant itself what it lacks.
    OwnerCanGrant,
    CannotLogIn,
    /// Setting this parameter takes no privilege.
    AnyoneMaySet,
    /// The routine runs with its owner's rights.
    RunsAsOwner(ObjectId),
    /// The other server has its own say.
    ForeignTable,
    /// The server enforces no privilege.
    ChecksOff,
    /// It could choose this cluster instead.
    OtherCluster(ObjectId),
}
