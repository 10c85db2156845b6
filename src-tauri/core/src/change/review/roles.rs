//! Changes in what roles can be or become, which no list of privileges shows.

use std::collections::{BTreeSet, HashMap};

use crate::access::Evaluator;
use crate::catalog::{
    Attribute, Detail, Engine, Expiry, Grantee, Membership, ObjectId, ObjectKind, Password, Role, RoleId,
};
use crate::change::impact::Totals;
use crate::change::tasks::ONLY_THE_ORGANISATION;
use crate::change::{Plan, may_create_roles};
use crate::dependents::Dependents;
use crate::words::{count_of, some_of};

use super::{Fix, Severity, Warning, WarningId};
use crate::change::Edit;

pub(super) fn lock_out(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (&plan.before, &plan.predicted);
    let name = &before.catalog().server.signed_in_as;
    let Some(actor) = before.role_named(name) else { return Vec::new() };
    let (was, is) = (before.catalog().role(actor), after.catalog().role(actor));
    let loses = |attribute| was.attributes.has(attribute) && !is.attributes.has(attribute);
    let newly = |test: &dyn Fn(&Evaluator) -> bool| test(after) && !test(before);
    let is_shut_out_of = |evaluator: &Evaluator, database: ObjectId| {
        let held = evaluator.held(&evaluator.identity(Grantee::Role(actor)), database);
        evaluator.rules().database_gate.is_some_and(|gate| !held.contains(gate))
    };
    let token_role = before.rules().token_login_role;
    let needs_token = |evaluator: &Evaluator| {
        let token_role = token_role.and_then(|name| evaluator.role_named(name));
        token_role.is_some_and(|role| evaluator.hierarchy().above([actor], |_| true).contains(role))
    };
    let expires = is
        .password_valid_until
        .as_ref()
        .filter(|until| *until != "infinity" && is.password_valid_until != was.password_valid_until);

    let mut dangers = Vec::new();
    dangers.extend(loses(Attribute::Login).then(|| "will no longer be able to log in".to_owned()));
    dangers.extend(
        (is.connection_limit == Some(0) && was.connection_limit != Some(0))
            .then(|| "will be allowed no connections".to_owned()),
    );
    dangers.extend(loses(Attribute::Superuser).then(|| "will no longer be a superuser".to_owned()));
    let creates_roles = |evaluator: &Evaluator| may_create_roles(evaluator).is_ok();
    dangers.extend(
        (creates_roles(before) && !creates_roles(after)).then(|| "will no longer be able to manage roles".to_owned()),
    );
    dangers.extend(expires.map(|until| format!("will not be able to use its password after {until}")));
    dangers.extend(
        plan.asked
            .passwords
            .contains(&actor)
            .then(|| "will no longer be able to log in with its present password".to_owned()),
    );
    dangers
        .extend(newly(&needs_token).then(|| {
            format!("will be in `{}`, which ends logging in with a password", token_role.unwrap_or_default())
        }));
    for &database in
        before.databases().iter().filter(|&&database| newly(&|evaluator| is_shut_out_of(evaluator, database)))
    {
        dangers.push(format!("will no longer be able to connect to `{}`", before.catalog().object(database).name));
    }
    dangers
        .into_iter()
        .map(|danger| {
            Warning::new(
                WarningId::LockOut,
                Severity::Danger,
                format!("`{name}`, the role of this connection, {danger}"),
            )
        })
        .collect()
}

/// New logins that no database would let in. A template is not where anyone means to work.
pub(super) fn shut_out(plan: &Plan) -> Vec<Warning> {
    let (before, after, catalog) = (plan.before.catalog(), &plan.predicted, plan.predicted.catalog());
    let (Some(gate), Some(home)) = (after.rules().database_gate, after.home()) else { return Vec::new() };
    let is_new = |&role: &RoleId| {
        catalog.is_user(role)
            && !catalog.role(role).dropped
            && (role.index() >= before.roles.len() || !before.is_user(role))
    };
    let is_open = |&&id: &&ObjectId| {
        let object = catalog.object(id);
        matches!(&object.detail, Detail::Database(it) if it.accepts_connections)
            && (id == home || !object.name.starts_with("template"))
    };
    let is_shut_out = |&role: &RoleId| {
        let identity = after.identity(role.into());
        !after.databases().iter().filter(is_open).any(|&database| after.held(&identity, database).contains(gate))
    };
    let warning = |role| {
        let (name, database) = (&catalog.role(role).name, catalog.name_of(home));
        let message = format!("`{name}` will be able to log in, but no database lets it connect");
        let label = format!("Grant CONNECT on {}", database.name);
        Warning::new(WarningId::NoDatabase, Severity::Warning, message).fixed_by(
            label,
            Edit::grant(Some(name.clone()), database, gate),
            false,
        )
    };
    catalog.role_ids().filter(is_new).filter(is_shut_out).map(warning).collect()
}

/// Routines and views that run with their owner's rights, and whose new owner has more.
pub(super) fn definers(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let mut has_more: HashMap<(RoleId, RoleId), bool> = HashMap::new();
    let mut warnings = Vec::new();
    for id in after.object_ids() {
        let (old, object) = (before.object(id).owner, after.object(id));
        let runs_as_owner = match &object.detail {
            Detail::Routine(routine) => routine.security_definer,
            Detail::Relation(relation) => relation.view.as_ref().is_some_and(|view| !view.security_invoker),
            _ => false,
        };
        if old != object.owner
            && runs_as_owner
            && *has_more.entry((old, object.owner)).or_insert_with(|| is_greater(plan, old, object.owner))
        {
            let (kind, name, new) = (object.kind.noun(), after.sql_name(id), &after.role(object.owner).name);
            let message = format!(
                "{kind} `{name}` runs with its owner's rights, and those of `{new}` go beyond those of `{}`",
                before.role(old).name
            );
            warnings.push(Warning::new(
                WarningId::NewOwnerRights,
                if object.kind.family() == ObjectKind::Table { Severity::Warning } else { Severity::Danger },
                message,
            ));
        }
    }
    warnings
}

fn is_greater(plan: &Plan, old: RoleId, new: RoleId) -> bool {
    let (before, after) = (&plan.before, &plan.predicted);
    let (had, has) = (before.catalog().role(old).attributes, after.catalog().role(new).attributes);
    let powers = [
        Attribute::Superuser,
        Attribute::BypassRowSecurity,
        Attribute::CreateRole,
        Attribute::CreateDatabase,
        Attribute::Replication,
    ];
    let (was, is) = (before.identity(Grantee::Role(old)), after.identity(Grantee::Role(new)));
    let holds_more =
        |object| after.held_within(&is, object).any(|(target, held)| !before.held(&was, target).covers(held));
    !had.superuser
        && (powers.into_iter().any(|power| has.has(power) && !had.has(power))
            || after.candidates(&is).into_iter().any(holds_more))
}

pub(super) fn still_members(plan: &Plan) -> Vec<Warning> {
    let (after, catalog) = (&plan.predicted, plan.predicted.catalog());
    let warning = |&(edit, member, role): &(usize, RoleId, RoleId)| {
        let (above, any) = (
            after.hierarchy().above([member], |link| link.inherit || link.set),
            after.hierarchy().above([member], |_| true),
        );
        let [member_name, role_name] = [member, role].map(|one| &catalog.role(one).name);
        let is_reassigned = |row: &&Membership| plan.before.catalog().membership(row.key()).is_none();
        let mut rows = catalog.memberships.iter().filter(|row| (row.member, row.role) == (member, role));
        if above.previous(role) == Some(member) && rows.any(|row| is_reassigned(&row)) {
            return None;
        }
        let message = match above.previous(role) {
            Some(through) if through != member => {
                format!("will still be in `{role_name}`, through `{}`", catalog.role(through).name)
            }
            Some(_) => format!("will still be in `{role_name}`, by another grant"),
            None if any.previous(role) == Some(member) => {
                format!("keeps the ADMIN on `{role_name}` that only a superuser can take away")
            }
            _ => return None,
        };
        Some(Warning::new(WarningId::StillMember, Severity::Warning, format!("`{member_name}` {message}")).on(edit))
    };
    plan.asked.unassigned.iter().filter_map(warning).collect()
}

pub(super) fn left_to_the_service(plan: &Plan) -> Vec<Warning> {
    let decided = |why: &String| Warning::new(WarningId::ServiceDecides, Severity::Warning, why.clone());
    let service = plan.before.catalog().service().map(|service| service.spec);
    let sets_password = || plan.transactions.iter().flat_map(|one| &one.statements).any(|sql| sql.has_secret());
    let typed =
        service.filter(|spec| spec.wants_typed_passwords && !plan.asked.passwords.is_empty() && sets_password());
    let typed = typed.map(|spec| {
        let message = format!("{} takes no SCRAM verifier, so the password is sent as it was typed", spec.name);
        Warning::new(WarningId::PasswordAsTyped, Severity::Note, message)
    });
    plan.left_to_service.iter().map(decided).chain(typed).collect()
}

/// Materialize checks LOGIN only where it checks the password or the OIDC token itself.
pub(super) fn still_signing_in(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    if before.server.engine != Engine::Materialize {
        return Vec::new();
    }
    let is_meant_to_go = |&role: &RoleId| {
        let (was, is) = (before.role(role), after.role(role));
        before.is_user(role) && is.dropped || was.attributes.login && !is.attributes.login
    };
    let warning = |role| {
        let name = &before.role(role).name;
        let (severity, message) = match before.is_materialize_cloud() {
            true => (Severity::Danger, format!("`{name}` will still be able to sign in: {ONLY_THE_ORGANISATION}")),
            false => (
                Severity::Note,
                format!(
                    "this shuts `{name}` out only if the server checks passwords itself; with no authenticator it lets \
                     anyone in, and in Materialize Cloud only the organisation can shut someone out"
                ),
            ),
        };
        Warning::new(WarningId::StillSignsIn, severity, message)
    };
    before.role_ids().filter(is_meant_to_go).map(warning).collect()
}

/// Changes that the server will not enforce, or that an identity provider will put back.
pub(super) fn not_the_last_word(plan: &Plan) -> Vec<Warning> {
    let catalog = plan.before.catalog();
    let unenforced = "this server checks no privileges (enable_rbac_checks is off), so everyone can do everything whatever is granted";
    let mut warnings = Vec::from_iter(
        (!catalog.server.checks_privileges)
            .then(|| Warning::new(WarningId::NotEnforced, Severity::Warning, unenforced.to_owned())),
    );
    let Some(synchroniser) = plan.before.role_named("mz_jwt_sync").filter(|&role| catalog.role(role).system) else {
        return warnings;
    };
    for &(edit, member, role) in &plan.asked.unassigned {
        if catalog.memberships.iter().any(|row| row.key() == (role, member, Some(synchroniser))) {
            let [member, role] = [member, role].map(|one| &catalog.role(one).name);
            let message =
                format!("an identity provider's group put `{member}` in `{role}`, and will again at its next sign-in");
            warnings.push(Warning::new(WarningId::IdentityProvider, Severity::Warning, message).on(edit));
        }
    }
    warnings
}

/// The signed-in role's own is a lock-out.
pub(super) fn passwords_changed(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let may_be_in_use = |&&role: &&RoleId| {
        let is_open = |was: &Role| was.attributes.login && was.password != Some(Password::None);
        before.roles.get(role.index()).is_some_and(is_open) && Some(role) != plan.before.signed_in()
    };
    let warning = |&role: &RoleId| {
        let message = format!("whatever signs in as `{}` with its present password will stop", after.role(role).name);
        Warning::new(WarningId::PasswordChanged, Severity::Warning, message)
    };
    plan.asked.passwords.iter().filter(may_be_in_use).map(warning).collect()
}

/// The server takes such a name, and nobody will see why it cannot be typed.
pub(super) fn padded_names(plan: &Plan) -> Vec<Warning> {
    let roles = plan.predicted.catalog().roles.iter().filter(|role| !role.dropped && role.name.trim() != role.name);
    let new = roles.filter(|role| plan.before.role_named(&role.name).is_none());
    let message = |name: &str| format!("the name `{name}` begins or ends with a space, which will be part of it");
    new.map(|role| Warning::new(WarningId::PaddedName, Severity::Warning, message(&role.name))).collect()
}

pub(super) fn passwords_cleared(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let renamed = before
        .role_ids()
        .filter(|&role| before.role(role).name != after.role(role).name && !plan.asked.passwords.contains(&role));
    let warning = |role| {
        let was = before.role(role);
        let (severity, condition) = match was.password {
            Some(Password::Md5) => (Severity::Danger, "which is stored as MD5"),
            None if was.attributes.login => (Severity::Note, "if that is stored as MD5"),
            _ => return None,
        };
        Some(Warning::new(
            WarningId::PasswordCleared,
            severity,
            format!("renaming `{}` clears its password, {condition}", was.name),
        ))
    };
    renamed.filter_map(warning).collect()
}

pub(super) fn dropped(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let mut warnings = Vec::new();
    for role in plan.dropped() {
        let (name, dependents) = (&before.role(role).name, Dependents::of(before, role));
        for table in dependents.policies.iter().copied().collect::<BTreeSet<_>>() {
            let policies = before.object(table).row_security().into_iter().flat_map(|security| &security.policies);
            let gone = policies.filter(|policy| policy.roles == [Grantee::Role(role)]);
            warnings.extend(gone.map(|policy| {
                Warning::new(
                    WarningId::PolicyDropped,
                    Severity::Warning,
                    format!(
                        "policy `{}` on `{}` is for `{name}` alone, and goes with it",
                        policy.name,
                        after.sql_name(table)
                    ),
                )
            }));
        }
        let its_rules = before.defaults.iter().filter(|rule| rule.creator == role);
        let given = its_rules.flat_map(|rule| rule.acl.iter().filter_map(|entry| entry.grantee.role()));
        let others: BTreeSet<&str> =
            given.filter(|&other| !after.role(other).dropped).map(|other| &*after.role(other).name).collect();
        if !others.is_empty() {
            let message = format!(
                "the default privileges of `{name}` go with it, so {} will get nothing from them on what another role creates",
                some_of(others)
            );
            warnings.push(Warning::new(WarningId::DefaultsDropped, Severity::Warning, message));
        }
        let passed_on = [
            (dependents.passed_on.len(), "privileges on ", "object"),
            (dependents.memberships_granted, "", "membership"),
        ];
        for (count, prefix, noun) in passed_on.into_iter().filter(|&(count, ..)| count > 0) {
            warnings.push(Warning::new(
                WarningId::GrantsKept,
                Severity::Note,
                format!("`{name}` granted {prefix}{} to others, who keep them", count_of(count, noun)),
            ));
        }
    }
    warnings
}

/// A session keeps its login, and any role that it has switched to, until it ends.
pub(super) fn sessions(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (&plan.before, &plan.predicted);
    let can_log_in = |evaluator: &Evaluator, role: RoleId| {
        evaluator.catalog().roles.get(role.index()).is_some_and(|role| role.attributes.login && !role.dropped)
    };
    let settable = |evaluator: &Evaluator, member| evaluator.hierarchy().above([member], |link| link.set);
    let is_open = |&role: &RoleId| {
        can_log_in(before, role)
            && !plan.asked.sessions.contains(&role)
            && before.catalog().role(role).name != before.catalog().server.signed_in_as
    };
    let members = plan
        .asked
        .unassigned
        .iter()
        .map(|&(_, member, _)| member)
        .filter(|member| member.index() < before.catalog().roles.len());
    let mut switchers: Vec<RoleId> =
        before.hierarchy().below(members, |link| link.set).roles().iter().copied().filter(is_open).collect();
    switchers.retain(|&user| {
        let still = settable(after, user);
        can_log_in(after, user) && settable(before, user).roles().iter().any(|&role| !still.contains(role))
    });
    let shut_out = before.catalog().role_ids().filter(is_open).filter(|&role| !can_log_in(after, role)).collect();
    let groups =
        [(shut_out, "go on until they end"), (switchers, "that have done SET ROLE keep that access until they end")];
    let warning = |(roles, what): (Vec<RoleId>, &str)| {
        let names: Vec<&String> = roles.iter().map(|&role| &after.catalog().role(role).name).collect();
        let edits = names.iter().map(|&name| Edit::EndSessions { role: name.clone() }).collect();
        let fix = Fix { label: "End their sessions".to_owned(), edits, replaces: false };
        Warning {
            fix: before.rules().offers.end_sessions.then_some(fix),
            ..Warning::new(
                WarningId::OpenSessions,
                Severity::Note,
                format!("open sessions of {} {what}", some_of(names)),
            )
        }
    };
    groups.into_iter().filter(|(roles, _)| !roles.is_empty()).map(warning).collect()
}

/// Whether the plan gives `actor` a privilege, a role or an attribute, or longer in a role.
pub fn serves(plan: &Plan, totals: &Totals, actor: RoleId) -> bool {
    let (before, after) = (&plan.before, &plan.predicted);
    let [had, has] = [before, after].map(|side| side.hierarchy().above([actor], |link| link.inherit || link.set));
    let gains = |attribute| {
        after.catalog().role(actor).attributes.has(attribute) && !before.catalog().role(actor).attributes.has(attribute)
    };
    let lasts_longer = |timer: &&Expiry| {
        let end = after.catalog().expiry(timer.key());
        after.catalog().membership(timer.key()).is_some() && end.is_none_or(|end| end.until > timer.until)
    };
    totals.roles.iter().any(|&(role, gained, _)| role == actor && gained > 0)
        || has.roles().iter().any(|&role| !had.contains(role))
        || Attribute::ALL.into_iter().any(gains)
        || before.catalog().running_expiries().into_iter().filter(lasts_longer).any(|timer| had.contains(timer.member))
}
