//! Grants and revokes that will not do what they seem to.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::access::{Basis, Evaluator, Identity};
use crate::catalog::{Catalog, Grantee, ObjectKind, Privilege, Privileges, RoleId, Target};
use crate::change::impact::Totals;
use crate::change::{AskedPrivileges, Plan};
use crate::defaults::{RuleKey, creators, inheriting_creators};
use crate::words::{count_of, some_of};

use super::{Fix, Severity, Warning, WarningId};
use crate::access::Reasons;
use crate::change::Edit;
use crate::change::granted_directly;

/// A row of a system catalog is full at about 2,400.
const MANY_GRANTEES: usize = 1500;

pub(super) fn whom(catalog: &Catalog, grantee: Grantee) -> String {
    grantee.role().map_or_else(|| "PUBLIC".to_owned(), |role| format!("`{}`", catalog.role(role).name))
}

fn identities(evaluator: &Evaluator, asked: &[AskedPrivileges]) -> HashMap<Grantee, Identity> {
    let grantees: HashSet<Grantee> = asked.iter().map(|one| one.grantee).collect();
    let is_there = |grantee: &Grantee| grantee.role().is_none_or(|role| !evaluator.catalog().role(role).dropped);
    grantees.into_iter().filter(is_there).map(|grantee| (grantee, evaluator.identity(grantee))).collect()
}

/// What a revoke on a column asks for, where a grant on the whole table makes it pointless.
fn under_table_grant(plan: &Plan, asked: &AskedPrivileges) -> Privileges {
    let on_table = granted_directly(plan.predicted.catalog(), asked.grantee, asked.target.object.into()).privileges;
    asked.target.column.map_or(Privileges::NONE, |_| on_table & asked.privileges)
}

/// Whether an edit revokes on columns what is granted on their whole table, which granting the others instead would do.
pub fn can_be_narrowed(plan: &Plan, edit: usize) -> bool {
    plan.asked.revokes.iter().any(|asked| asked.edit == edit && !under_table_grant(plan, asked).is_empty())
}

pub(super) fn still_held(plan: &Plan, edits: &[Edit]) -> Vec<Warning> {
    let (after, catalog) = (&plan.predicted, plan.predicted.catalog());
    let identities = identities(after, &plan.asked.revokes);
    let mut warnings = Vec::new();
    for asked @ &AskedPrivileges { edit, grantee, target, privileges } in &plan.asked.revokes {
        let Some(identity) = identities.get(&grantee) else { continue };
        let wanted = privileges & after.rules().meaningful(catalog.kind_of(target));
        let sources: Vec<_> = match target.column {
            Some(_) => after.sources(identity, target).collect(),
            None => after.sources_within(identity, target.object).collect(),
        };
        let (mut held, mut ways) = (Privileges::NONE, Vec::new());
        for source in sources.iter().filter(|source| !(source.privileges & wanted).is_empty()) {
            let way = match source.basis {
                Basis::Superuser => "as a superuser".to_owned(),
                _ if source.holder != grantee => format!("through {}", whom(catalog, source.holder)),
                _ if target.column.is_some() && source.on.column.is_none() => {
                    "by its grant on the whole table".to_owned()
                }
                // A later edit grants it again.
                _ => continue,
            };
            held |= source.privileges & wanted;
            let way = if source.on.column.is_some() && target.column.is_none() {
                format!("on some columns {way}")
            } else {
                way
            };
            ways.extend((!ways.contains(&way)).then_some(way));
        }
        let (who, name) = (whom(catalog, grantee), catalog.sql_name(target));
        let reachable = grantee.role().filter(|_| held.is_empty()).into_iter().flat_map(|role| {
            let reachable = after.held(&after.reach_identity(role), target) & (wanted - after.held(identity, target));
            (!reachable.is_empty())
                .then(|| format!("{who} will still be able to reach {reachable} on `{name}` with SET ROLE"))
        });
        warnings
            .extend(reachable.map(|message| Warning::new(WarningId::StillHeld, Severity::Warning, message).on(edit)));
        if !held.is_empty() {
            let warning = Warning::new(
                WarningId::StillHeld,
                Severity::Warning,
                format!("{who} will still hold {held} on `{name}`, {}", ways.join(" and ")),
            )
            .on(edit);
            warnings.push(Warning { fix: narrowing(plan, asked, edits), ..warning });
        }
    }
    warnings
}

fn narrowing(plan: &Plan, asked: &AskedPrivileges, edits: &[Edit]) -> Option<Fix> {
    let (catalog, table) = (plan.predicted.catalog(), asked.target.object);
    let narrowed = under_table_grant(plan, asked).iter().map(|privilege| {
        let alike =
            plan.asked.revokes.iter().filter(|other| (other.grantee, other.target.object) == (asked.grantee, table));
        let columns =
            alike.filter(|other| other.privileges.contains(privilege)).filter_map(|other| catalog.column(other.target));
        Edit::SetColumns {
            role: catalog.grantee_key(asked.grantee),
            table: catalog.name_of(table),
            privilege: privilege.to_string(),
            columns: columns.map(|column| column.name.to_string()).collect(),
            except: true,
            cascade: matches!(edits.get(asked.edit), Some(Edit::Revoke { cascade: true, .. })),
        }
    });
    let (edits, replaces) = (narrowed.collect::<Vec<_>>(), plan.idle.contains(&asked.edit));
    (!edits.is_empty()).then(|| Fix { label: "Grant the other columns instead".to_owned(), edits, replaces })
}

pub(super) fn unusable(plan: &Plan, edits: &[Edit]) -> Vec<Warning> {
    let (after, catalog) = (&plan.predicted, plan.predicted.catalog());
    let identities = identities(after, &plan.asked.grants);
    let (mut warnings, mut reported) = (Vec::<Warning>::new(), HashMap::new());
    for &AskedPrivileges { edit, grantee: who, target, privileges } in &plan.asked.grants {
        let Some(identity) = identities.get(&who) else { continue };
        for privilege in (privileges & granted_directly(catalog, who, target).privileges).iter() {
            let verdict = after.verdict(identity, privilege, target);
            if !verdict.is_blocked() {
                continue;
            }
            let warning = |why: String| {
                let message = format!(
                    "{} will not be able to use {privilege} on `{}`: {why}",
                    whom(catalog, who),
                    catalog.sql_name(target)
                );
                Warning::new(WarningId::Unusable, Severity::Warning, message).on(edit)
            };
            // One missing USAGE would otherwise be reported for every table in the schema.
            for need in verdict.missing().filter(|need| need.certain) {
                let (position, blocked) =
                    reported.entry((need.who, need.privilege, need.target)).or_insert((warnings.len(), HashSet::new()));
                blocked.insert(target.object);
                if *position < warnings.len() {
                    continue;
                }
                let lacking = if need.who == who { "it".to_owned() } else { whom(catalog, need.who) };
                let (kind, name) = (catalog.kind_of(need.target).noun(), catalog.sql_name(need.target));
                let grant = Edit::grant(catalog.grantee_key(need.who), catalog.name_of(need.target), need.privilege);
                warnings.push(warning(format!("{lacking} lacks {} on {kind} `{name}`", need.privilege)).fixed_by(
                    format!("Grant {}", need.privilege),
                    grant,
                    false,
                ));
            }
            // Whoever grants on a whole schema expects some of it not to apply.
            if matches!(edits.get(edit), Some(Edit::Grant { objects, .. }) if objects.len() == 1) {
                let wording = Reasons { catalog, who, privilege: Some(privilege) };
                warnings
                    .extend(verdict.obstacles.iter().map(|&obstacle| warning(wording.obstacle(obstacle).as_clause())));
            }
        }
    }
    for (position, blocked) in reported.into_values().filter(|(_, blocked)| blocked.len() > 1) {
        warnings[position].message += &format!(", which also blocks {}", count_of(blocked.len() - 1, "other object"));
    }
    warnings
}

/// Logins that keep grants on a schema's tables, and lose the USAGE that those take.
pub(super) fn left_unusable(plan: &Plan, totals: &Totals) -> Vec<Warning> {
    let (before, after, catalog) = (&plan.before, &plan.predicted, plan.predicted.catalog());
    let schemas: BTreeSet<_> = plan.asked.revokes.iter().map(|asked| asked.target.object).collect();
    let warning = |schema| {
        let tables =
            || after.children(Some(schema)).iter().copied().filter(|&id| catalog.object(id).relation().is_some());
        let is_left = |&&role: &&RoleId| {
            let is = after.identity(role.into());
            !after.held(&is, schema).contains(Privilege::USAGE)
                && before.held(&before.identity(role.into()), schema).contains(Privilege::USAGE)
                && tables().any(|id| after.held_within(&is, id).any(|(_, held)| !held.is_empty()))
        };
        let logins = totals.losers.iter().filter(|&&role| catalog.is_user(role) && !catalog.role(role).dropped);
        let roles: BTreeSet<String> = logins.filter(is_left).map(|&role| catalog.role(role).name.clone()).collect();
        let message = format!(
            "{} will not be able to use the tables of `{}` without USAGE on it",
            some_of(&roles),
            catalog.sql_name(schema)
        );
        (!roles.is_empty()).then(|| Warning {
            roles: Vec::from_iter(roles),
            ..Warning::new(WarningId::Unusable, Severity::Warning, message)
        })
    };
    schemas
        .into_iter()
        .filter(|id| catalog.object(*id).kind == ObjectKind::Schema && totals.lost_on.contains(id))
        .filter_map(warning)
        .collect()
}

/// Logins whose new tables a preset will miss, since the signed-in role cannot change their default privileges.
pub(super) fn uncovered_creators(plan: &Plan, edits: &[Edit]) -> Vec<Warning> {
    let (after, catalog, mut warnings) = (&plan.predicted, plan.predicted.catalog(), Vec::new());
    for (position, edit) in edits.iter().enumerate() {
        let Edit::Preset { role, schemas, future: true, .. } = edit else { continue };
        let Some(role) = after.role_named(role) else { continue };
        for schema in schemas.iter().filter_map(|name| after.find(name).ok()).map(|target| target.object) {
            let is_covered = |creator| {
                let acl = RuleKey { within: schema, creator, kind: ObjectKind::Table }.acl(catalog, after.rules());
                creator == role || acl.iter().any(|entry| entry.grantee == role.into())
            };
            let all = creators(after, catalog, schema).into_iter().chain(inheriting_creators(after, catalog, schema));
            let missed: BTreeSet<&str> =
                all.filter(|&one| !is_covered(one)).map(|one| catalog.role(one).name.as_str()).collect();
            if !missed.is_empty() {
                let (name, schema) = (&catalog.role(role).name, catalog.sql_name(schema));
                let message = format!(
                    "`{name}` will get nothing on the tables that {} may create in `{schema}`",
                    some_of(missed)
                );
                warnings.push(Warning::new(WarningId::UncoveredCreator, Severity::Warning, message).on(position));
            }
        }
    }
    warnings
}

pub(super) fn columns_lost(plan: &Plan, edits: &[Edit]) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let on_tables =
        plan.asked.revokes.iter().filter(|asked| {
            asked.target.column.is_none() && matches!(edits.get(asked.edit), Some(Edit::Revoke { .. }))
        });
    let warning = |&AskedPrivileges { edit, grantee, target, privileges }: &AskedPrivileges| {
        let (mut lost, mut names) = (Privileges::NONE, Vec::new());
        for column in
            before.object(target.object).granted_columns().map(|position| Target::column(target.object, position))
        {
            let gone = privileges
                & (granted_directly(before, grantee, column).privileges
                    - granted_directly(after, grantee, column).privileges);
            lost |= gone;
            names.extend((!gone.is_empty()).then(|| before.short_name(column)));
        }
        let (who, table) = (whom(after, grantee), after.sql_name(target));
        let message =
            format!("this also removes the {lost} that {who} was granted on {} of `{table}`", some_of(&names));
        (!names.is_empty()).then(|| Warning::new(WarningId::ColumnsRevoked, Severity::Warning, message).on(edit))
    };
    on_tables.filter_map(warning).collect()
}

pub(super) fn crowded(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let targets: BTreeSet<Target> = plan.asked.grants.iter().map(|asked| asked.target).collect();
    let is_growing = |&target: &Target| after.acl_of(target).len() > before.acl_of(target).len().max(MANY_GRANTEES);
    let warning = |target| {
        let (name, entries) = (after.sql_name(target), after.acl_of(target).len());
        let message = format!(
            "`{name}` will have {entries} direct grants, and the server may refuse more from about 2,400; grant to a group instead"
        );
        Warning::new(WarningId::ManyGrants, Severity::Warning, message)
    };
    targets.into_iter().filter(is_growing).map(warning).collect()
}
