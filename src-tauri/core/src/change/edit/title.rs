//! An edit in one line, for the pending bar and the audit trail.

use crate::catalog::MembershipOptions;
use crate::catalog::ObjectName;
use crate::change::{Edit, GrantState};
use crate::rules::Level;
use crate::words::{count_of, moment, plural};

impl Edit {
    /// It holds no secret.
    pub fn title(&self) -> String {
        let whom = |role: &Option<String>| role.clone().unwrap_or_else(|| "PUBLIC".to_owned());
        let with_option = |grantable: bool| if grantable { " with grant option" } else { "" };
        match self {
            Self::CreateRole { name, login, .. } => format!("Create {} {name}", if *login { "user" } else { "role" }),
            Self::CloneRole { source, name } => format!("Clone {source} as {name}"),
            Self::RenameRole { role, name } => format!("Rename {role} to {name}"),
            Self::DescribeRole { role, .. } => format!("Describe {role}"),
            Self::SetAttribute { role, attribute, on } => {
                format!("Turn {} {} for {role}", on_or_off(*on), attribute.keyword())
            }
            Self::SetConnectionLimit { role, limit: Some(limit) } => {
                format!("Limit {role} to {}", count_of(*limit as usize, "connection"))
            }
            Self::SetConnectionLimit { role, limit: None } => format!("Remove the connection limit of {role}"),
            Self::SetPasswordExpiry { role, until } => format!("Make the password of {role} valid until {until}"),
            Self::SetSetting { role, name, value: Some(_), .. } => format!("Set {name} for {role}"),
            Self::SetSetting { role, name, value: None, .. } => format!("Reset {name} for {role}"),
            Self::SetPassword { role, verifier: Some(_) } => format!("Set the password of {role}"),
            Self::SetPassword { role, verifier: None } | Self::RemovePassword { role } => {
                format!("Remove the password of {role}")
            }
            Self::DropRole { role, heir: Some(owner), .. } => format!("Drop {role}, handing what it owns to {owner}"),
            Self::DropRole { role, heir: None, .. } => format!("Drop {role}"),
            Self::EndSessions { role } => format!("End the sessions of {role}"),
            Self::Assign { member, role, options, .. } => format!("Assign {role} to {member}{}", worded(*options)),
            Self::EndSession { role, pid, .. } => format!("End session {pid} of {role}"),
            Self::AssignUntil { member, role, until, .. } => {
                let until = until.parse().map_or_else(|_| until.clone(), moment);
                format!("Assign {role} to {member} until {until}")
            }
            Self::AssignFor { member, role, seconds, .. } => {
                let units = [(86_400, "day"), (3600, "hour"), (60, "minute")];
                let (size, unit) = units.into_iter().find(|(size, _)| seconds % size == 0).unwrap_or((1, "second"));
                format!("Assign {role} to {member} for {}", count_of((seconds / size) as usize, unit))
            }
            Self::EndTimed { member, role, due: Some(_), .. } => format!("Expire {role} for {member}"),
            Self::EndTimed { member, role, due: None, .. } => format!("End {role} for {member} early"),
            Self::InstallTeamSchema { database } => format!("Install the team schema in {database}"),
            Self::RemoveTeamSchema => "Remove the team schema".to_owned(),
            Self::Unassign { member, role, .. } => format!("Remove {member} from {role}"),
            Self::Grant { role, objects, privileges, grantable } => {
                format!(
                    "Grant {} on {} to {}{}",
                    listed(privileges),
                    named(objects),
                    whom(role),
                    with_option(*grantable)
                )
            }
            Self::Revoke { role, objects, privileges, option_only, .. } => {
                let option = if *option_only { "the grant option for " } else { "" };
                format!("Revoke {option}{} on {} from {}", listed(privileges), named(objects), whom(role))
            }
            Self::SetColumns { role, table, privilege, columns, except, .. } => {
                let columns = match (columns.is_empty(), except) {
                    (true, false) => "no column".to_owned(),
                    (true, true) => "each column".to_owned(),
                    (false, false) => columns.join(", "),
                    (false, true) => format!("every column but {}", columns.join(", ")),
                };
                format!("Set {} on {} for {} to {columns}", privilege.to_uppercase(), table.name, whom(role))
            }
            Self::Regrant { grantor, roles, objects } => {
                let roles = (!roles.is_empty()).then(|| roles.join(", "));
                let objects = (!objects.is_empty()).then(|| format!("privileges on {}", named(objects)));
                let what: Vec<String> = roles.into_iter().chain(objects).collect();
                format!("Keep what {grantor} granted to others: {}", what.join("; "))
            }
            Self::SetOwner { object, owner } => format!("Make {owner} the owner of {}", object.name),
            Self::SetDefault { creator, within, kind, role, privileges, to } => {
                let what =
                    format!("{} on new {} of {creator} in {}", listed(privileges), plural(&kind.noun()), within.name);
                match to {
                    GrantState::None => format!("Stop giving {} {what}", whom(role)),
                    _ => format!("Give {} {what}{}", whom(role), with_option(*to == GrantState::Grantable)),
                }
            }
            Self::Preset { role, level, schemas, .. } => {
                let level = match level {
                    Level::Read => "read",
                    Level::ReadWrite => "read-write",
                    Level::Full => "full",
                };
                format!("Give {role} {level} access to {}", named(schemas))
            }
            Self::LeaveOut { role, objects, creators } => {
                let objects = (!objects.is_empty()).then(|| named(objects));
                let future = (!creators.is_empty()).then(|| format!("what {} will create", creators.join(", ")));
                format!("For {role}, leave out {}", Vec::from_iter(objects.into_iter().chain(future)).join(" and "))
            }
            Self::SetRowSecurity { table, enabled, forced } => {
                format!(
                    "Turn {} row-level security for {}{}",
                    on_or_off(*enabled),
                    table.name,
                    if *forced { ", forced" } else { "" }
                )
            }
            Self::PutPolicy { table, replaces, policy } => {
                format!(
                    "{} policy {} on {}",
                    if replaces.is_some() { "Change" } else { "Create" },
                    policy.name,
                    table.name
                )
            }
            Self::AlterPolicy { table, name, .. } => format!("Change policy {name} on {}", table.name),
            Self::DropPolicy { table, name } => format!("Drop policy {name} on {}", table.name),
            Self::Match(file) => format!("Match {}", file.name),
            Self::Follow(changeset) => format!("Make {}", count_of(changeset.changes.len(), "change")),
        }
    }
}

fn on_or_off(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}

fn listed(privileges: &[String]) -> String {
    privileges.join(", ").to_uppercase()
}

fn named(objects: &[ObjectName]) -> String {
    match objects {
        [only] => only.name.clone(),
        [first, rest @ ..] if rest.iter().all(|other| other.kind.family() == first.kind.family()) => {
            count_of(objects.len(), &first.kind.family().noun())
        }
        _ => count_of(objects.len(), "object"),
    }
}

fn worded(options: MembershipOptions) -> String {
    let given = [("ADMIN", options.admin), ("INHERIT", options.inherit), ("SET", options.set)].into_iter();
    given.filter_map(|(option, on)| Some(format!(", {} {option}", if on? { "with" } else { "without" }))).collect()
}
