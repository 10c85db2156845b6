//! The answer to "would the statement pass the server's checks?"

use arrayvec::ArrayString;

use super::ReadOnly;
use crate::catalog::outline::{At, Unreadable};
use crate::catalog::{Attribute, Grantee, ObjectId, Privilege, RoleId, Target};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Verdict {
    /// What `has_*_privilege` says.
    pub holds: bool,
    /// The privilege asked about, then everything else on the way.
    pub needs: Vec<Need>,
    pub obstacles: Vec<Obstacle>,
    pub doubts: Vec<Doubt>,
    pub notes: Vec<Note>,
    /// Where in a pasted statement each obstacle and doubt arises.
    pub places: Vec<(Trouble, u32)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trouble {
    Obstacle(Obstacle),
    Doubt(Doubt),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Usable {
    Yes,
    No,
    Unknown,
}

impl Usable {
    /// The answer for two statements together.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::No, _) | (_, Self::No) => Self::No,
            (Self::Yes, Self::Yes) => Self::Yes,
            _ => Self::Unknown,
        }
    }
}

impl Verdict {
    /// Takes in the verdict on a further part of the same statement.
    pub(crate) fn absorb(&mut self, other: Self) {
        fn add<T: PartialEq>(all: &mut Vec<T>, mut more: Vec<T>) {
            more.retain(|one| !all.contains(one));
            all.extend(more);
        }
        add(&mut self.needs, other.needs);
        add(&mut self.obstacles, other.obstacles);
        add(&mut self.doubts, other.doubts);
        add(&mut self.notes, other.notes);
        add(&mut self.places, other.places);
    }

    pub fn usable(&self) -> Usable {
        if self.doubts.contains(&Doubt::ServiceDecides) {
            Usable::Unknown
        } else if !self.obstacles.is_empty() || self.is_blocked() && !self.doubts.contains(&Doubt::MaybeSuperuser) {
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

    pub fn place_of(&self, trouble: Trouble) -> At {
        self.places.iter().find(|(other, _)| *other == trouble).map(|&(_, at)| at)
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
    /// False where the part that needs it may not run: the planner may drop it, or it turns on data.
    pub certain: bool,
    /// The columns that the statement names, if it names any.
    pub columns: Vec<u16>,
    /// The fewest columns on which a grant would meet it. Empty where that takes the whole object.
    pub least_columns: Vec<u16>,
    /// A grant on any one column would do.
    pub any_column: bool,
    /// The name in a pasted statement that leads to it.
    pub at: At,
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
    /// A pasted statement names it.
    Statement,
    /// The body of this routine uses it.
    Body(ObjectId),
    /// A trigger of this table uses it, by position.
    Trigger(ObjectId, usize),
    /// The check or action of a foreign key uses it, by position.
    ForeignKey(usize),
    /// This materialized view is refreshed as its owner.
    Refresh(ObjectId),
    /// TRUNCATE CASCADE reaches it from this table.
    Cascade(ObjectId),
    /// The new owner of this object needs it.
    NewOwner(ObjectId),
    /// pg_dump reads it.
    Dump,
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
    /// Row-level security is on, and a row that this command writes would pass no policy for the second command.
    FailsPolicy(Grantee, ObjectId, Privilege, Privilege),
    /// A policy of this table leads back to the table.
    RecursivePolicy(ObjectId),
    /// `row_security` is off, and a policy of this table would apply.
    RowSecurityOff(Grantee, ObjectId),
    CopyUnderPolicies(ObjectId),
    NoReplicaIdentity(Privilege, ObjectId),
    /// For this foreign server.
    NoUserMapping(Grantee, ObjectId),
    /// The wrapper of this foreign server has no handler.
    NoHandler(ObjectId),
    /// It lacks SELECT or UPDATE on the large object with this OID.
    LargeObject(Grantee, Privilege, u32),
    NotLargeObjectOwner(Grantee, u32),
    NotOwner(Grantee, ObjectId),
    /// It takes the rights of this predefined role.
    NotInRole(Grantee, RoleId),
    CannotSetRole(Grantee, RoleId),
    CannotGrantRole(Grantee, RoleId),
    /// It holds nothing on the object, so it cannot grant or revoke there.
    CannotGrant(Grantee, ObjectId),
    LacksAttribute(Grantee, Attribute),
    ReadOnly(ReadOnly),
    /// Its connection limit is zero.
    NoConnections(RoleId),
    /// This function always raises an exception here.
    Raises(ObjectId),
    /// A foreign key of the second table refers to the first, which is truncated without it.
    Referenced(ObjectId, ObjectId),
    /// The statement does not apply to an object of this kind.
    WrongKind(ObjectId),
    Exists(Target),
    RoleExists(RoleId),
    ExtensionExists(ShortName),
    NotFound(Unfound),
    /// On Materialize, a source fills this table.
    FilledBySource(ObjectId),
    /// On Materialize, this role has `restrict_to_user_objects`.
    Restricted(RoleId),
}

/// A name that means nothing to the session.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unfound {
    pub noun: &'static str,
    pub name: ShortName,
    /// An object of that name in a schema that is not on the path.
    pub elsewhere: Option<ObjectId>,
}

impl Unfound {
    pub fn new(noun: &'static str, name: &str) -> Self {
        Self { noun, name: ShortName::new(name), elsewhere: None }
    }
}

/// A name that can be copied. It has room for the longest name and most schemas, and cuts the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ShortName(ArrayString<88>);

impl ShortName {
    pub fn new(name: &str) -> Self {
        let mut kept = ArrayString::new();
        let _ = name.chars().try_for_each(|letter| kept.try_push(letter));
        Self(kept)
    }
}

impl std::fmt::Display for ShortName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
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
    /// It stops the statement only if a part runs that may not.
    Perhaps(Obstacle),
    /// The body of this routine, or with none the statement itself, cannot be read in full.
    Unreadable(Option<ObjectId>, Unreadable),
    /// This built-in function makes checks of its own, which turn on its arguments.
    OwnChecks(ObjectId),
    /// Who may set or see this parameter is not known.
    Parameter(ShortName),
    /// The catalog does not list this large object or, with no OID, all of them.
    LargeObject(Option<u32>),
    /// The catalog does not list indexes, since there are too many.
    Indexes,
    /// Whether this extension is trusted is not known.
    Extension(ShortName),
    /// An earlier statement changed this object, or with none changed something, in a way that is not followed.
    ChangedEarlier(Option<ObjectId>),
    /// It turns on what a snapshot of format 1 does not hold.
    OldSnapshot,
    /// Grantree judges only queries and writes on Materialize.
    NotOnMaterialize,
    /// Stock PostgreSQL would refuse, and a managed service may let its administrator do it.
    ServiceDecides,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Note {
    RowsLimited {
        table: ObjectId,
        policies: usize,
    },
    /// A row that `command` writes is an error unless it passes these policies, each a bit for its position. With no
    /// bit set, they are too far down the table's list to be told.
    RowsChecked {
        table: ObjectId,
        command: Privilege,
        policies: u128,
    },
    /// Row-level security is on and no permissive policy applies, so the statement passes and finds nothing.
    NoRows(ObjectId),
    BypassesRowSecurity(Grantee, ObjectId),
    /// The statement writes to this table in several ways, and a grant gives only some of them.
    WritesTogether(ObjectId),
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
    /// It has the owner's rights, which the statement takes.
    Owns(Grantee, ObjectId),
    /// It cannot log in, so it is judged as a login would be after SET ROLE to it.
    AfterSetRole(RoleId),
    /// Its sessions start as this role.
    StartsAs(RoleId),
    /// The server would only warn, and leave this object as it is.
    OnlyWarns(ObjectId),
    /// A snapshot of format 1 holds no triggers, keys or bodies, so they were not checked.
    OldSnapshot,
    /// Other tables refer to this one, so TRUNCATE takes CASCADE.
    NeedsCascade(ObjectId),
    /// This server is a standby, so the write would have to go to its primary.
    Standby,
}
