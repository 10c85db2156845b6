//! Each user's roles and access.

use std::collections::HashMap;

use grantree_core::access::{Evaluator, Identity, Tract};
use grantree_core::catalog::{Attribute, Grantee, Label, ObjectId, ObjectKind, Privilege, RoleId, Target};
use grantree_core::words::plural;
use maud::{Markup, html};

use super::text::{moment, name, names, printable};

/// More objects than this are given as "all but", where that is shorter.
const MOST_SPELLED_OUT: usize = 4;

/// With more kinds of user than this, all that each holds would fill thousands of pages.
const MOST_IN_FULL: usize = 250;

/// The users among `within` and their members, or with none all. Those with the same access are listed together.
pub(super) fn section(evaluator: &Evaluator, within: &[RoleId]) -> Markup {
    let (catalog, hierarchy) = (evaluator.catalog(), evaluator.hierarchy());
    let below = hierarchy.below(within.iter().copied(), |link| link.inherit || link.set);
    let users = catalog
        .role_ids()
        .filter(|&role| evaluator.label(role) == Label::User && (within.is_empty() || below.contains(role)));
    let (mut groups, mut places) = (Vec::<Vec<RoleId>>::new(), HashMap::new());
    for user in users {
        let (role, own) = (catalog.role(user), evaluator.alone(user.into()));
        let links: Vec<_> =
            hierarchy.parents(user).map(|(parent, link)| (parent, link.inherit, link.set, link.admin)).collect();
        let attributes = Attribute::ALL.map(|attribute| role.attributes.has(attribute));
        let apart = (role.attributes.superuser || !evaluator.outline(&own).is_empty()).then_some(user);
        let place =
            *places.entry((links, attributes, role.password_valid_until.clone(), apart)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(user);
    }
    let is_full = groups.len() <= MOST_IN_FULL;
    html! {
        section #users {
            h2 { "Users" @if !within.is_empty() { " in " (names(within.iter().map(|&role| &catalog.role(role).name))) } }
            p.muted.lead {
                @if is_full {
                    "What each login holds, by itself or through its roles, and what it has after SET ROLE. A grant is marked "
                    "where the login cannot connect to its database or use its schema. "
                } @else {
                    "There are too many to spell out all that each holds. So each has its own grants and its roles, and every "
                    "role's are given once, further down. A report on one group or user has the whole of it. "
                }
                "Row-level security may limit the rows. What comes with the server's own objects is left out."
            }
            article {
                h3 { "Everyone " span.count { "PUBLIC" } }
                p.muted.lead { "Every user has this too, and it is not repeated below." }
                (access(evaluator, &evaluator.identity(Grantee::Public), None))
            }
            @for alike in &groups { @if is_full { (person(evaluator, alike)) } @else { (in_brief(evaluator, alike)) } }
            @if !is_full {
                h2 { "Groups and roles" }
                @let above = hierarchy.above(groups.iter().map(|alike| alike[0]), |_| true);
                @for role in catalog.role_ids().filter(|&role| above.contains(role) && hierarchy.members(role).next().is_some()) {
                    (in_brief(evaluator, &[role]))
                }
            }
        }
    }
}

fn heading(evaluator: &Evaluator, alike: &[RoleId]) -> Markup {
    let (catalog, role) = (evaluator.catalog(), evaluator.catalog().role(alike[0]));
    let is_notable =
        |&one: &Attribute| ![Attribute::Login, Attribute::Inherit].contains(&one) && role.attributes.has(one);
    let described = alike.iter().map(|&id| catalog.role(id)).filter(|role| !role.description().is_empty());
    html! {
        h3 {
            (names(alike.iter().map(|&id| &catalog.role(id).name)))
            @for attribute in Attribute::ALL.into_iter().filter(is_notable) { " " span.badge.medium { (attribute.keyword()) } }
            @if alike.len() == 1 && !role.description().is_empty() { " " span.muted { (printable(role.description())) } }
        }
        @if alike.len() > 1 {
            p.muted { "These have the same access." @for role in described { br; (name(&role.name)) ": " (printable(role.description())) } }
        }
    }
}

/// Its direct memberships and its own grants.
fn in_brief(evaluator: &Evaluator, alike: &[RoleId]) -> Markup {
    let (catalog, own) = (evaluator.catalog(), evaluator.alone(alike[0].into()));
    let mut parents = evaluator.hierarchy().parents(alike[0]).enumerate().peekable();
    html! {
        article {
            (heading(evaluator, alike))
            @if parents.peek().is_some() {
                p {
                    "Member of "
                    @for (position, (parent, link)) in parents {
                        @if position > 0 { ", " }
                        (name(&catalog.role(parent).name))
                        @if !link.inherit { @if link.set { " (after SET ROLE)" } @else { " (without its privileges)" } }
                        @if link.admin { " (with ADMIN)" }
                    }
                }
            }
            @if own.superuser().is_some() { p { "Holds everything, as a superuser." } }
            @else if !evaluator.outline(&own).is_empty() { (access(evaluator, &own, None)) }
        }
    }
}

fn person(evaluator: &Evaluator, alike: &[RoleId]) -> Markup {
    let id = alike[0];
    let (catalog, identity, hierarchy) = (evaluator.catalog(), evaluator.identity(id.into()), evaluator.hierarchy());
    let role = catalog.role(id);
    let direct: Vec<RoleId> =
        hierarchy.parents(id).filter(|(_, link)| link.inherit || link.set).map(|one| one.0).collect();
    let settable = hierarchy.above([id], |link| link.set);
    let lists: [(&str, Vec<RoleId>); 4] = [
        ("Member of", direct.clone()),
        ("Also inherits", identity.roles().iter().skip(1).copied().filter(|role| !direct.contains(role)).collect()),
        ("After SET ROLE", settable.roles().iter().copied().filter(|&role| !identity.includes(role)).collect()),
        ("Has ADMIN on", hierarchy.parents(id).filter(|(_, link)| link.admin).map(|one| one.0).collect()),
    ];
    html! {
        article {
            (heading(evaluator, alike))
            dl.facts {
                @for (title, roles) in lists.iter().filter(|list| !list.1.is_empty()) {
                    dt { (title) }
                    dd { (names(roles.iter().map(|&role| &catalog.role(role).name))) }
                }
                @if let Some(until) = role.password_valid_until.as_deref().filter(|&until| until != "infinity") {
                    dt { "Password ends" }
                    dd { (moment(until)) }
                }
            }
            @if role.attributes.superuser { p { "Holds everything, as a superuser." } } @else {
                (access(evaluator, &identity, Some(&identity)))
                @for other in switched(evaluator, &identity, settable.roles()) {
                    @let its_name = name(catalog.grantee_name(other.who()));
                    @if other.superuser().is_some() { p { "Holds everything after SET ROLE to " (its_name) ", a superuser." } } @else {
                        h4 { "After SET ROLE to " (its_name) }
                        (access(evaluator, &other, Some(&identity)))
                    }
                }
            }
        }
    }
}

/// The roles among `settable` that give `login` something more, but for those that an earlier one inherits.
fn switched(evaluator: &Evaluator, login: &Identity, settable: &[RoleId]) -> Vec<Identity> {
    let mut listed: Vec<Identity> = Vec::new();
    for &role in settable {
        let is_covered = listed.iter().chain([login]).any(|other| other.includes(role));
        if !is_covered || evaluator.catalog().role(role).attributes.superuser {
            listed.push(evaluator.identity(role.into()));
        }
    }
    listed
}

/// What keeps all of `tract` out of reach. It is `login` that connects, whichever role it then acts as.
fn gate(evaluator: &Evaluator, identity: &Identity, login: &Identity, tract: &Tract) -> Option<String> {
    let (catalog, place) = (evaluator.catalog(), tract.parent?);
    let database = evaluator.rules().database_gate.zip(catalog.database_of(place)).map(|gate| (login, gate));
    let schema = catalog.schema_of(place).map(|schema| (identity, (Privilege::USAGE, schema)));
    let is_shut =
        |&(who, (privilege, on)): &(&Identity, (Privilege, ObjectId))| !evaluator.held(who, on).contains(privilege);
    let (_, (privilege, on)) = database.into_iter().chain(schema).find(is_shut)?;
    Some(format!("unusable: no {privilege} on the {}", catalog.object(on).kind.noun()))
}

fn access(evaluator: &Evaluator, identity: &Identity, login: Option<&Identity>) -> Markup {
    let (catalog, tracts) = (evaluator.catalog(), evaluator.outline(identity));
    let source = |&source: &Grantee| if source == identity.who() { "direct" } else { catalog.grantee_name(source) };
    html! {
        @if tracts.is_empty() { p.muted { "Holds nothing of its own." } } @else {
            table.access {
                thead { tr { th { "In" } th { "Privileges" } th { "On" } th { "From" } } }
                @for tract in &tracts {
                    tr {
                        td {
                            @let places = [tract.parent.and_then(|id| catalog.database_of(id)), tract.parent.and_then(|id| catalog.schema_of(id))];
                            @for (position, place) in places.into_iter().flatten().enumerate() {
                                @if position > 0 { " › " }
                                (name(&catalog.object(place).name))
                            }
                            @if tract.parent.is_none() { "The server" }
                        }
                        td {
                            (tract.privileges)
                            @if let Some(gate) = login.and_then(|login| gate(evaluator, identity, login, tract)) { br; span.medium { (gate) } }
                        }
                        td { (objects(evaluator, tract)) }
                        td { (names(tract.sources.iter().map(source))) }
                    }
                }
            }
        }
    }
}

fn objects(evaluator: &Evaluator, tract: &Tract) -> Markup {
    let (catalog, held) = (evaluator.catalog(), &tract.targets);
    let short = |&target: &Target| match target.column {
        Some(_) => format!("{}.{}", catalog.short_name(target.object.into()), catalog.short_name(target)),
        None => catalog.short_name(target),
    };
    let is_offered = |target: &Target| {
        let object = catalog.object(target.object);
        object.kind.family() == tract.family && !object.system
    };
    let noun = match (tract.family, &held[..]) {
        (_, &[only]) => catalog.kind_of(only).noun(),
        (ObjectKind::Table, _) => "tables and views".to_owned(),
        (ObjectKind::Function, _) => "routines".to_owned(),
        (family, _) => plural(&family.noun()),
    };
    let others = (held.len() > MOST_SPELLED_OUT && tract.family != ObjectKind::Column && held.iter().all(is_offered))
        .then(|| {
            let all = evaluator.children(tract.parent).iter().map(|&id| Target::from(id));
            all.filter(|target| is_offered(target) && held.binary_search(target).is_err()).collect::<Vec<_>>()
        });
    html! {
        @match others.filter(|others| 2 * others.len() < held.len()) {
            Some(others) if others.is_empty() => { "all " (held.len()) " " (noun) },
            Some(others) => { (held.len()) " " (noun) ", all but " code { (names(others.iter().map(short))) } },
            None => { span.muted { (noun) } " " code { (names(held.iter().map(short))) } },
        }
    }
}
