//! Two users or roles, side by side.

use std::collections::{BTreeMap, BTreeSet};

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Attribute, Grantee, Privileges, RoleId, Target};
use grantree_core::people::gives_access;

use crate::api::{AppError, Aspect, CompareRoles, ComparisonRow, Page, Search};
use crate::queries::lookup;

enum Line {
    Ready(ComparisonRow),
    Held(Target, [Privileges; 2]),
}

pub fn compare_roles(evaluator: &Evaluator, request: CompareRoles) -> Result<Page<ComparisonRow>, AppError> {
    let search = Search::new(&request.search);
    let catalog = evaluator.catalog();
    let sides = [lookup::role(evaluator, &request.left)?, lookup::role(evaluator, &request.right)?];
    let privileges = held(evaluator, sides).into_iter().map(|(target, held)| Line::Held(target, held));
    let mut lines: Vec<Line> = standing(evaluator, sides).into_iter().map(Line::Ready).chain(privileges).collect();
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
        Line::Ready(row) => row.clone(),
        &Line::Held(target, [left, right]) => {
            let about = Aspect::Object { object: catalog.name_of(target) };
            ComparisonRow { about, left: left.into(), right: right.into(), differs: left != right }
        }
    }))
}

/// Attributes and memberships. To be in a role directly or through a group is no difference.
fn standing(evaluator: &Evaluator, sides: [RoleId; 2]) -> Vec<ComparisonRow> {
    let catalog = evaluator.catalog();
    let [left, right] = sides.map(|role| {
        let attributes = Attribute::ALL.into_iter().filter(|&one| catalog.role(role).attributes.has(one));
        attributes.map(|one| one.keyword().to_owned()).collect::<Vec<_>>()
    });
    let mut rows = vec![ComparisonRow { about: Aspect::Attributes, differs: left != right, left, right }];
    let hierarchy = evaluator.hierarchy();
    let tours =
        sides.map(|role| (role, hierarchy.above([role], gives_access), hierarchy.above([role], |link| link.inherit)));
    let roles: BTreeSet<RoleId> = tours.iter().flat_map(|(_, any, _)| any.roles()[1..].to_vec()).collect();
    let mut roles: Vec<RoleId> = roles.into_iter().collect();
    roles.sort_by_key(|&role| evaluator.label(role));
    rows.extend(roles.into_iter().map(|role| {
        let [left, right] = tours.each_ref().map(|(side, any, inherited)| {
            let how = match inherited.previous(role) {
                Some(source) if source == *side => "direct".to_owned(),
                Some(source) => format!("↑ {}", catalog.role(source).name),
                None if role == *side => "itself".to_owned(),
                None => "SET ROLE".to_owned(),
            };
            (any.contains(role).then_some(inherited.contains(role)), Vec::from_iter(any.contains(role).then_some(how)))
        });
        let about = Aspect::Role { name: catalog.role(role).name.clone(), label: evaluator.label(role) };
        ComparisonRow { about, differs: left.0 != right.0, left: left.1, right: right.1 }
    }));
    rows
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
