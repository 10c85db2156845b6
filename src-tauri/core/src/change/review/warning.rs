//! One thing that a review points out.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;
use ts_rs::TS;

use crate::access::escalation::EscalationPath;
use crate::change::Edit;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Warning {
    pub id: WarningId,
    /// The id of the pending edit that it concerns.
    pub edit: Option<u32>,
    pub severity: Severity,
    /// One line in lower case, with names in backticks.
    pub message: String,
    /// For a new power and a change in rows, every role that it is about. The message may name only the first few.
    pub roles: Vec<String>,
    /// For `escalation`, that of the first of `roles`.
    pub path: Option<EscalationPath>,
    pub fix: Option<Fix>,
    /// Other ways to put it right than `fix`.
    pub alternatives: Vec<Fix>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Severity {
    Danger,
    Warning,
    Note,
}

/// Edits that would put something right, ready to be staged.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Fix {
    /// For a button: `Grant USAGE`.
    pub label: String,
    pub edits: Vec<Edit>,
    /// They take the place of the edit that the warning concerns.
    pub replaces: bool,
}

macro_rules! warning_ids {
    ($($name:ident $id:literal,)*) => {
        /// Scripts go by these, so none ever changes. `docs/changes.md` says what each means.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, TS)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum WarningId {
            /// It stops the plan, and is listed among the problems rather than the warnings.
            Problem,
            $($name,)*
        }

        impl WarningId {
            /// Those that a warning can have.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn as_str(self) -> &'static str {
                match self {
                    Self::Problem => "problem",
                    $(Self::$name => $id,)*
                }
            }
        }
    };
}

warning_ids! {
    Escalation "escalation",
    Rule "rule",
    AttributeGained "attribute-gained",
    RoleAvailable "role-available",
RightLost "right-lost",
    LockOut "lock-out",
    RowsExposed "rows-exposed",
    DataExposed "data-exposed",
    NoPolicy "no-policy",
    IdlePolicy "idle-policy",
    NewOwnerRights "new-owner-rights",
    BreaksObject "breaks-object",
    BreaksStatement "breaks-statement",
    UnjudgedStatement "unjudged-statement",
    StillHeld "still-held",
    StillMember "still-member",
    Unusable "unusable",
    NoDatabase "no-database",
    UncoveredCreator "uncovered-creator",
    ColumnsRevoked "columns-revoked",
    ManyGrants "many-grants",
    PasswordChanged "password-changed",
    PasswordCleared "password-cleared",
    PaddedName "padded-name",
    PolicyDropped "policy-dropped",
    DefaultsDropped "defaults-dropped",
    GrantsKept "grants-kept",
    OpenSessions "open-sessions",
    Expiry "expiry",
    ExpiryRemoved "expiry-removed",
    LocalExpiry "local-expiry",
    AlreadyExpired "already-expired",
    TeamSchema "team-schema",
    NotAtomic "not-atomic",
    NotEnforced "not-enforced",
    IdentityProvider "identity-provider",
    TemporaryGrant "temporary-grant",
    OtherServer "other-server",
    NotAsAsked "not-as-asked",
    ServiceDecides "service-decides",
    PasswordAsTyped "password-as-typed",
    StillSignsIn "still-signs-in",
    Skipped "skipped",
    Unmanaged "unmanaged",
}

impl fmt::Display for WarningId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl FromStr for WarningId {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|id| id.as_str() == text).ok_or_else(|| {
            let known: Vec<&str> = Self::ALL.iter().map(|id| id.as_str()).collect();
            format!("no warning has that id; the ids are {}", known.join(", "))
        })
    }
}

impl Warning {
    pub(crate) fn new(id: WarningId, severity: Severity, message: String) -> Self {
        Self { id, edit: None, severity, message, roles: Vec::new(), path: None, alternatives: Vec::new(), fix: None }
    }

    pub(super) fn on(self, position: usize) -> Self {
        Self { edit: u32::try_from(position).ok(), ..self }
    }

    pub(super) fn fixed_by(self, label: impl Into<String>, edit: Edit, replaces: bool) -> Self {
        Self { fix: Some(Fix { label: label.into(), edits: vec![edit], replaces }), ..self }
    }

    /// With its edit's id in the place of its position. Where there are no ids, there is nothing to stage a fix on.
    #[must_use]
    pub fn about(self, ids: &[u32]) -> Self {
        let edit = self.edit.and_then(|position| ids.get(position as usize).copied());
        let (fix, alternatives) = if ids.is_empty() { Default::default() } else { (self.fix, self.alternatives) };
        Self { edit, fix, alternatives, ..self }
    }
}
