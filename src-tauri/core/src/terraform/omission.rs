//! What an export leaves out, and why.

use std::collections::BTreeSet;

use super::hcl::one_line;

/// Everything that was left out for one reason. Names are in backticks.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Omitted {
    pub reason: &'static str,
    pub items: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Omission {
    reason: Reason,
    item: String,
    /// Never shown. It tells whether a change touches the item.
    state: String,
}

/// In the order to list them: what bears most on access first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    Unread,
    TimeoutUnit,
    Backslash,
    MembershipOptions,
    MixedGrantOption,
    NoResource,
    Revoked,
    Name,
    Synced,
    Timed,
    RowSecurity,
    Grantor,
    OwnersRights,
    Ownership,
    BuiltInRole,
    OutsideSuperuser,
    Setting,
    Secret,
    Password,
    Sessions,
    Comment,
}

impl Reason {
    fn text(self) -> &'static str {
        match self {
            Self::Unread => "Databases whose contents could not be read",
            Self::TimeoutUnit => {
                "Timeouts with a unit. The provider cannot read the role until they are set without one"
            }
            Self::Backslash => "Backslashes in a role's memberships or settings. The provider cannot read such a role",
            Self::MembershipOptions => "Memberships with INHERIT or SET options, which the provider would reset",
            Self::MixedGrantOption => "Privileges held partly with grant option, which one resource cannot say",
            Self::NoResource => "Privileges that the provider has no resource for",
            Self::Revoked => "Privileges that PUBLIC starts with and no longer has. The provider cannot revoke them",
            Self::Name => "Names that Terraform or the provider would alter",
            Self::Synced => "Memberships that the identity provider keeps",
            Self::Timed => "Timed memberships, which Terraform would grant again once they had expired",
            Self::RowSecurity => "Row-level security, which the provider has no resource for",
            Self::Grantor => "Grantors. Terraform makes these grants again in its own name",
            Self::OwnersRights => "Changes to an owner's own privileges, which destroying a resource would strip",
            Self::Ownership => "Ownership. The export manages no objects, so Terraform can never drop one",
            Self::BuiltInRole => "Roles that come with the server",
            Self::OutsideSuperuser => "Superusers by external authentication",
            Self::Setting => "Settings that the provider cannot write",
            Self::Secret => "Settings that may hold a secret",
            Self::Password => "Passwords, which are never exported",
            Self::Sessions => "Ending sessions",
            Self::Comment => "Comments on roles, which the provider has no argument for",
        }
    }
}

impl Omission {
    pub fn new(reason: Reason, item: String) -> Self {
        Self { reason, item, state: String::new() }
    }

    pub fn in_state(self, state: &impl std::fmt::Debug) -> Self {
        Self { state: format!("{state:?}"), ..self }
    }
}

/// What a change adds, alters or takes away.
pub(super) fn changes(before: &BTreeSet<Omission>, after: &BTreeSet<Omission>) -> BTreeSet<Omission> {
    let remaining: BTreeSet<(Reason, &str)> = after.iter().map(|one| (one.reason, one.item.as_str())).collect();
    let gone = before.iter().filter(|one| !remaining.contains(&(one.reason, one.item.as_str())));
    let gone = gone.map(|one| Omission::new(one.reason, format!("no longer: {}", one.item)));
    after.difference(before).cloned().chain(gone).collect()
}

pub(super) fn grouped(omissions: BTreeSet<Omission>) -> Vec<Omitted> {
    let sorted: Vec<Omission> = omissions.into_iter().collect();
    let groups = sorted.chunk_by(|a, b| a.reason == b.reason).filter_map(|group| {
        let mut items: Vec<String> = group.iter().map(|one| one_line(&one.item).into_owned()).collect();
        items.dedup();
        Some(Omitted { reason: group.first()?.reason.text(), items })
    });
    groups.collect()
}
