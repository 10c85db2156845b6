//! Two users or roles, side by side.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap};

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Attribute, Catalog, Grantee, Membership, Privileges, RoleId, Target};
use grantree_core::people::gives_access;
use grantree_core::words::moment;
use jiff::Timestamp;

use crate::api::{AppError, Aspect, CompareRoles, ComparedMembership, ComparisonRow, HeldVia, Page, Search};
use crate::queries::lookup;

enum Line {
    Ready(Box<ComparisonRow>),
    Held(Target, [Privileges; 2]),
}

pub fn compare_roles(evaluator: &Evaluator, request: CompareRoles) -> Result<Page<ComparisonRow>, AppError> {
    let search = Search::new(&request.search);
    let catalog = evaluator.catalog();
    let sides = [lookup::role(evaluator, &request.left)?, lookup::role(evaluator, &request.right)?];
    let privileges = held(evaluator, sides).into_iter().map(|(target, held)| Line::Held(target, held));
    let ready = [attributes(evaluator, sides)].into_iter().chain(memberships(evaluator, sides));
    let mut lines: Vec<Line> = ready.map(|row| Line::Ready(row.into())).chain(privileges).collect();
    lines.retain(|line| match line {
        Line::Ready(row) => {
            let name = if let Aspect::Role { name, .. } = &row.about { name } else { "attributes" };
            (row.differs || !request.only_differences)
                && search.matches(|| format!("{name} {} {}", row.left.join(" "), row.right.join(" ")))
        }
        &Line::Held(target, [left, right]) => {
            (left != right || !request.only_differences)
                && search.matches(|| format!("{} {}", catalog.describe(target), left | right))
        }
    });
    Ok(request.range.page(&lines, |line| match line {
        Line::Ready(row) => ComparisonRow::clone(row),
        &Line::Held(target, [left, right]) => {
            plain(Aspect::Object { object: catalog.name_of(target) }, [left.into(), right.into()])
        }
    }))
}

fn plain(about: Aspect, [left, right]: [Vec<String>; 2]) -> ComparisonRow {
    ComparisonRow { about, differs: left != right, left, right, left_membership: None, right_membership: None }
}

fn attributes(evaluator: &Evaluator, sides: [RoleId; 2]) -> ComparisonRow {
    let keywords = |role| {
        let attributes = Attribute::ALL.into_iter().filter(|&one| evaluator.catalog().role(role).attributes.has(one));
        attributes.map(|one| one.keyword().to_owned()).collect()
    };
    plain(Aspect::Attributes, sides.map(keywords))
}

/// To be in a role directly or through a group is no difference. Other options or another end are.
fn memberships(evaluator: &Evaluator, sides: [RoleId; 2]) -> Vec<ComparisonRow> {
    let [mut left, mut right] = sides.map(|side| memberships_of(evaluator, side));
    let above =
        [&left, &right].into_iter().zip(sides).flat_map(|(all, side)| all.keys().filter(move |&&role| role != side));
    let roles: BTreeSet<_> = above.map(|&role| (evaluator.label(role), role)).collect();
    let rows = roles.into_iter().map(|(label, role)| {
        let both = [left.remove(&role).unzip(), right.remove(&role).unzip()];
        let [(left_membership, left), (right_membership, right)] =
            both.map(|(one, words)| (one, words.unwrap_or_default()));
        let [a, b] = [&left_membership, &right_membership]
            .map(|side| side.as_ref().map(|one| (one.admin, one.inherit, one.set, &one.until)));
        let about = Aspect::Role { name: evaluator.catalog().role(role).name.clone(), label };
        ComparisonRow { about, differs: a != b, left, right, left_membership, right_membership }
    });
    rows.collect()
}

/// `member` itself and each role that it has or administers, also in words.
fn memberships_of(evaluator: &Evaluator, member: RoleId) -> HashMap<RoleId, (ComparedMembership, Vec<String>)> {
    let (hierarchy, has_set_role) = (evaluator.hierarchy(), evaluator.rules().offers.set_role);
    let (inherited, settable) =
        (hierarchy.above([member], |link| link.inherit), hierarchy.above([member], |link| link.set));
    let any = hierarchy.above([member], gives_access);
    let links =
        any.roles().iter().flat_map(|&holder| hierarchy.parents(holder).map(move |(role, link)| (role, holder, link)));
    let administered: HashMap<RoleId, RoleId> =
        links.filter(|(.., link)| link.admin).map(|(role, holder, _)| (role, holder)).collect();
    let ends = ends(evaluator.catalog(), member, |row| {
        row.gives_access() || any.contains(row.member) && !any.contains(row.role)
    });
    let one = |&role: &RoleId| {
        let (admin, inherit, set) =
            (administered.contains_key(&role), inherited.contains(role), has_set_role && settable.contains(role));
        let previous = inherited.previous(role).or(any.previous(role)).or(administered.get(&role).copied());
        let through = previous
            .filter(|&previous| previous != member)
            .map(|previous| evaluator.catalog().role(previous).name.clone());
        let (via, how) = match &through {
            _ if !inherit => (HeldVia::Reachable, any.contains(role).then(|| "SET ROLE".to_owned())),
            Some(through) => (HeldVia::Inherited, Some(format!("↑ {through}"))),
            None => (HeldVia::Direct, Some(if role == member { "itself" } else { "direct" }.to_owned())),
        };
        let until = ends.get(&role).copied().filter(|&end| end != Timestamp::MAX);
        let words = [
            how,
            admin.then(|| "ADMIN".to_owned()),
            (inherit && has_set_role && !set).then(|| "no SET".to_owned()),
            until.map(|until| format!("until {}", moment(until))),
        ];
        let membership =
            ComparedMembership { via, through, admin, inherit, set, until: until.map(|until| until.to_string()) };
        (role, (membership, words.into_iter().flatten().collect()))
    };
    any.roles().iter().chain(administered.keys()).map(one).collect()
}

/// A chain of the rows that `count` ends with its first row to end, and a role is held until its last chain ends.
fn ends(catalog: &Catalog, member: RoleId, count: impl Fn(&Membership) -> bool) -> HashMap<RoleId, Timestamp> {
    let dates: HashMap<_, _> =
        catalog.running_expiries().into_iter().map(|expiry| (expiry.key(), expiry.until)).collect();
    let mut rows: HashMap<RoleId, Vec<&Membership>> = HashMap::new();
    for row in catalog.memberships.iter().filter(|row| !dates.is_empty() && count(row)) {
        rows.entry(row.member).or_default().push(row);
    }
    let (mut ends, mut waiting) = (HashMap::new(), BinaryHeap::from([(Timestamp::MAX, member)]));
    while let Some((end, role)) = waiting.pop() {
        ends.entry(role).or_insert(end);
        for row in rows.remove(&role).unwrap_or_default() {
            waiting.push((dates.get(&row.key()).map_or(end, |&date| date.min(end)), row.role));
        }
    }
    ends
}

/// What each holds, PUBLIC's included, wherever either is given something beyond that.
fn held(evaluator: &Evaluator, sides: [RoleId; 2]) -> BTreeMap<Target, [Privileges; 2]> {
    let identities = sides.map(|role| evaluator.identity(Grantee::Role(role)));
    let targets = identities.iter().flat_map(|identity| evaluator.outline(identity)).flat_map(|tract| tract.targets);
    let both = |target: Target| {
        let pointless = evaluator.rules().pointless(evaluator.catalog().kind_of(target));
        (target, identities.each_ref().map(|identity| evaluator.held(identity, target) - pointless))
    };
    targets.collect::<BTreeSet<_>>().into_iter().map(both).collect()
}
