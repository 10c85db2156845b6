//! Who has access to an object.

use std::collections::HashSet;

use grantree_core::access::{Evaluator, PrivilegeSource};
use grantree_core::catalog::{Grantee, Privileges, Target};
use grantree_core::change::draft::View;

use super::access::{PrivilegeSources, Viewpoint};
use super::lookup;
use crate::api::{AppError, HolderRow, ListHolders, Page, Search};

pub fn list_holders(view: &View, request: ListHolders) -> Result<Page<HolderRow>, AppError> {
    let evaluator = &*view.after;
    let catalog = evaluator.catalog();
    let target = evaluator.find(&request.object)?;
    let kind = catalog.kind_of(target);
    let privilege = request.privilege.map(|name| lookup::privilege(evaluator, &name, kind)).transpose()?;
    let wanted = |privileges: Privileges| match privilege {
        Some(privilege) => privileges.contains(privilege),
        None => !(privileges - evaluator.rules().pointless(kind)).is_empty(),
    };

    let mut holders = evaluator.holders(target);
    holders.roles.retain(|&(role, holding)| request.labels.contains(&evaluator.label(role)) && wanted(holding.all()));
    // Those who would lose all of it stay in sight.
    if let Some(was) = view.earlier().map(|earlier| earlier.holders(target)) {
        let listed: HashSet<_> = holders.roles.iter().map(|&(role, _)| role).collect();
        let leaving = was.roles.into_iter().filter(|&(role, holding)| !listed.contains(&role) && wanted(holding.all()));
        holders.roles.extend(leaving.filter(|&(role, _)| request.labels.contains(&evaluator.label(role))));
        holders.public.held |= was.public.all();
    }
    // Those named in the grants come first, then those who inherit, superusers, and those who could only reach it.
    let entries =
        || [catalog, view.before.catalog()].into_iter().flat_map(|catalog| catalog.object(target.object).entries());
    holders.roles.sort_by_cached_key(|&(id, holding)| {
        let role = catalog.role(id);
        let named = entries().any(|entry| entry.grantee == Grantee::Role(id));
        (!wanted(holding.held | holding.on_columns), !named, role.attributes.superuser, role.name.to_lowercase())
    });
    let public = wanted(holders.public.all()).then_some(Grantee::Public);
    let mut rows: Vec<Grantee> =
        public.into_iter().chain(holders.roles.iter().map(|row| Grantee::Role(row.0))).collect();

    let label = |who| match who {
        Grantee::Public => None,
        Grantee::Role(role) => Some(evaluator.label(role)),
    };
    let search = Search::new(&request.search);
    rows.retain(|&who| {
        search.is_empty() || {
            let heading = format!("{} {}", catalog.grantee_name(who), label(who).map_or("", |label| label.as_str()));
            let (viewpoint, sources) = look(evaluator, who, target);
            viewpoint.matches(&search, &heading, target, &sources)
        }
    });
    Ok(request.range.page(&rows, |&who| {
        let (viewpoint, sources) = look(evaluator, who, target);
        let mut access = viewpoint.access(target, &sources);
        if let Some(earlier) = view.earlier() {
            let was = who.role().is_none_or(|role| view.existed(role)).then(|| look(earlier, who, target));
            access = access
                .marked_since(was.map(|(viewpoint, sources)| viewpoint.access(target, &sources)).unwrap_or_default());
        }
        HolderRow { role: catalog.grantee_key(who), label: label(who), access }
    }))
}

fn look(evaluator: &Evaluator, who: Grantee, target: Target) -> (Viewpoint<'_>, PrivilegeSources) {
    let pointless = evaluator.rules().pointless(evaluator.catalog().kind_of(target));
    let viewpoint = Viewpoint::new(evaluator, who);
    let mut sources = viewpoint.sources(|identity| {
        let sources: Vec<PrivilegeSource> = match target.column {
            Some(_) => evaluator.sources(identity, target).collect(),
            None => evaluator.sources_within(identity, target.object).collect(),
        };
        let meaningful =
            sources.into_iter().map(|one| PrivilegeSource { privileges: one.privileges - pointless, ..one });
        meaningful.filter(|source| !source.privileges.is_empty()).collect()
    });
    if who != Grantee::Public {
        sources.drop_public();
    }
    (viewpoint, sources)
}
