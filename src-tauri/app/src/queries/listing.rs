//! Every privilege held, streamed a row at a time.

use std::ops::Range;

use grantree_core::access::{Basis, Evaluator, Identity, PrivilegeSource};
use grantree_core::catalog::{Catalog, Grantee, ObjectId, ObjectKind, ObjectName, Privilege, Target};

use super::lookup;
use crate::api::{AccessFilter, AccessRow, AppError};

/// One role's rows. Those of a batch of objects are worked out once.
#[derive(Default)]
struct Sheet {
    lines: Vec<Line>,
    /// The text of every line's `via`.
    via: String,
    /// Each object, with the positions of its lines.
    objects: Vec<(ObjectId, Range<usize>)>,
    sources: Vec<PrivilegeSource>,
}

struct Line {
    column: Option<u16>,
    privilege: Privilege,
    via: Range<usize>,
    grantable: bool,
}

pub fn each_access<E: From<AppError>>(
    evaluator: &Evaluator,
    filter: &AccessFilter,
    mut take: impl FnMut(AccessRow<'_>) -> Result<(), E>,
) -> Result<(), E> {
    each_held(evaluator, filter, |_, _, row| take(row))
}

/// The same, with whose and what each row is.
pub(super) fn each_held<E: From<AppError>>(
    evaluator: &Evaluator,
    filter: &AccessFilter,
    mut take: impl FnMut(Grantee, Target, AccessRow<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let catalog = evaluator.catalog();
    let mut roles: Vec<Grantee> = match &filter.role {
        Some(name) => vec![lookup::grantee(evaluator, name.as_deref())?],
        None => catalog.role_ids().filter(|&id| filter.system || !catalog.role(id).system).map(Grantee::Role).collect(),
    };
    let databases = databases(evaluator, filter)?;
    let chosen = filter.on.as_ref().map(|(kind, name)| find_everywhere(evaluator, &databases, *kind, name));
    let chosen = chosen.transpose()?;
    if let Some(chosen) = chosen.as_deref().filter(|_| filter.role.is_none()) {
        keep_holders(evaluator, &mut roles, chosen);
    }

    // Only a listing of everything for several roles has many names to use again.
    let is_wide = chosen.is_none() && roles.len() > 1;
    let mut names = vec![None; if is_wide { catalog.objects.len() } else { 0 }];
    let (mut sheet, mut latest) = (Sheet::default(), None);
    for who in roles {
        let identity = evaluator.identity(who);
        let role = if who == Grantee::Public { "public" } else { catalog.grantee_name(who) };
        sheet.clear();
        if let Some(chosen) = &chosen {
            chosen.iter().for_each(|&asked| sheet.add(evaluator, &identity, asked, &[asked.object]));
        } else {
            let batches = evaluator.candidate_batches(&identity);
            for batch in batches.filter(|batch| is_listed(catalog, batch[0], &databases, filter)) {
                sheet.add(evaluator, &identity, batch[0].into(), batch);
            }
            sheet.objects.sort_by_key(|&(object, _)| object);
        }
        for (id, lines) in sheet.objects.iter().cloned() {
            let kept = names.get_mut(id.index()).unwrap_or(&mut latest);
            kept.take_if(|(named, _): &mut (ObjectId, ObjectName)| *named != id);
            let (_, name) = &*kept.get_or_insert_with(|| (id, catalog.name_of(id)));
            for &Line { column, privilege, ref via, grantable } in &sheet.lines[lines] {
                let column_name = column.map(|_| catalog.name_of(Target { object: id, column }));
                let (object, via) = (column_name.as_ref().unwrap_or(name), &sheet.via[via.clone()]);
                take(who, Target { object: id, column }, AccessRow { role, object, privilege, via, grantable })?;
            }
        }
    }
    Ok(())
}

impl Sheet {
    fn clear(&mut self) {
        self.lines.clear();
        self.via.clear();
        self.objects.clear();
    }

    /// What is held on `asked` stands for each of `batch`.
    fn add(&mut self, evaluator: &Evaluator, identity: &Identity, asked: Target, batch: &[ObjectId]) {
        let first = self.lines.len();
        let held = evaluator.held_within(identity, asked.object);
        // Asked about a column, a grant on its whole table is an answer too.
        for (target, mut privileges) in
            held.filter(|(on, _)| asked.column.is_none() || on.column.is_none() || *on == asked)
        {
            if asked.column.is_some() {
                privileges = privileges & evaluator.rules().privileges(ObjectKind::Column);
            }
            self.sources.clear();
            self.sources.extend(evaluator.sources(identity, target));
            for privilege in privileges.iter() {
                let giving = || self.sources.iter().filter(|source| source.privileges.contains(privilege));
                let via = write_via(&mut self.via, evaluator.catalog(), identity, giving());
                let grantable = giving().any(|source| evaluator.has_grant_option(source, privilege));
                self.lines.push(Line { column: target.column, privilege, via, grantable });
            }
        }
        if self.lines.len() > first {
            self.objects.extend(batch.iter().map(|&object| (object, first..self.lines.len())));
        }
    }
}

/// Spares asking about each role that has nothing on the objects of `targets`.
fn keep_holders(evaluator: &Evaluator, roles: &mut Vec<Grantee>, targets: &[Target]) {
    let mut holds = vec![false; evaluator.catalog().roles.len()];
    for holders in targets.iter().map(|target| evaluator.holders(target.object)) {
        if !holders.public.all().is_empty() {
            return;
        }
        holders.roles.into_iter().for_each(|(role, _)| holds[role.index()] = true);
    }
    roles.retain(|who| who.role().is_none_or(|role| holds[role.index()]));
}

fn databases(evaluator: &Evaluator, filter: &AccessFilter) -> Result<Vec<ObjectId>, AppError> {
    let catalog = evaluator.catalog();
    if let Some(name) = &filter.database {
        return Ok(vec![evaluator.readable_database(name)?]);
    }
    let wanted = |id: ObjectId| filter.system || !catalog.object(id).system || Some(id) == evaluator.home();
    Ok(evaluator.databases().iter().copied().filter(|&id| wanted(id) && catalog.unread_reason(id).is_none()).collect())
}

fn is_listed(catalog: &Catalog, id: ObjectId, databases: &[ObjectId], filter: &AccessFilter) -> bool {
    let object = catalog.object(id);
    // Of the parameters, only those with grants of their own are of interest.
    let system = object.system && (object.kind == ObjectKind::Parameter || catalog.schema_of(id).is_some());
    let in_place = catalog.database_of(id).map_or(filter.database.is_none(), |database| databases.contains(&database));
    in_place && (filter.system || !system)
}

fn find_everywhere(
    evaluator: &Evaluator,
    databases: &[ObjectId],
    kind: ObjectKind,
    name: &str,
) -> Result<Vec<Target>, AppError> {
    let find = |database| evaluator.find(&ObjectName { database, kind, name: name.to_owned() });
    let named = |&id: &ObjectId| Some(evaluator.catalog().object(id).name.to_string());
    let mut found: Vec<Target> = databases.iter().filter_map(|database| find(named(database)).ok()).collect();
    found.dedup();
    if found.is_empty() {
        let complaint_from = databases.iter().find(|&&id| Some(id) == evaluator.home()).or(databases.first());
        found.push(find(complaint_from.and_then(named))?);
    }
    Ok(found)
}

/// Appends to `text`, and says where.
fn write_via<'a>(
    text: &mut String,
    catalog: &Catalog,
    identity: &Identity,
    sources: impl Iterator<Item = &'a PrivilegeSource>,
) -> Range<usize> {
    let start = text.len();
    for privilege_source in sources {
        let source = match privilege_source.basis {
            Basis::Public => "public",
            _ if privilege_source.holder != identity.who() => catalog.grantee_name(privilege_source.holder),
            Basis::Superuser => "superuser",
            Basis::Ownership => "owner",
            Basis::Grant | Basis::Predefined => "direct",
        };
        if text.len() == start {
            *text += source;
        } else if !text[start..].split("; ").any(|known| known == source) {
            text.extend(["; ", source]);
        }
    }
    start..text.len()
}
