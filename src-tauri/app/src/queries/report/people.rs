//! Each user's roles and access.

use grantree_core::access::{Evaluator, Identity, Tract};
use grantree_core::catalog::{Attribute, Grantee, Label, ObjectId, ObjectKind, Privilege, RoleId, Target};
use grantree_core::words::plural;
use maud::{Markup, html};

use super::text::{moment, name, names, printable};

/// More objects than this are given as "all but", where that is shorter.
const MOST_SPELLED_OUT: usize = 4;

pub(super) fn section(evaluator: &Evaluator) -> Markup {
    let users = evaluator.catalog().role_ids().filter(|&role| evaluator.label(role) == Label::User);
    html! {
        section #users {
            h2 { "Users" }
            p.muted.lead {
                "What each login holds, by itself or through its roles, and what it has after SET ROLE. A grant is marked "
                "where the login cannot connect to its database or use its schema. Row-level security may limit the rows. "
                "What comes with the server's own objects is left out."
            }
            article {
                h3 { "Everyone " span.count { "PUBLIC" } }
                p.muted.lead { "Every user has this too, and it is not repeated below." }
                (access(evaluator, &evaluator.identity(Grantee::Public), None))
            }
            @for user in users { (person(evaluator, user)) }
        }
    }
}

fn person(evaluator: &Evaluator, id: RoleId) -> Markup {
    let (catalog, identity, hierarchy) = (evaluator.catalog(), evaluator.identity(id.into()), evaluator.hierarchy());
    let role = catalog.role(id);
    let is_notable =
        |&one: &Attribute| ![Attribute::Login, Attribute::Inherit].contains(&one) && role.attributes.has(one);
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
            h3 {
                (name(&role.name))
                @for attribute in Attribute::ALL.into_iter().filter(is_notable) { " " span.badge.medium { (attribute.keyword()) } }
                " " span.muted { (printable(role.description())) }
            }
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
