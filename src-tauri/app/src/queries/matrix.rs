//! The permission matrix: its rows, and the edits that bring a block of its cells to one state.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use grantree_core::access::{Evaluator, Identity};
use grantree_core::catalog::{Grantee, ObjectId, ObjectKind, Privilege, Privileges, Target};
use grantree_core::change::draft::View;
use grantree_core::change::granted_directly;
use grantree_core::words::{capitalised, count_of};

use super::cells::{Eyes, summed};
use super::lookup;
use crate::api::{
    AppError, Edit, ErrorCode, GrantState, Label, ListMatrix, Matrix, MatrixRow, MatrixScope, RowKey, Search, SetCells,
};
use crate::server::OpenServer;

enum Line {
    /// With the positions of the lines under it.
    Heading(ObjectId, Range<usize>),
    Cells(Grantee, Target),
}

struct Grid<'a> {
    view: &'a View,
    lines: Vec<Line>,
    privileges: Privileges,
    roles_down: bool,
    /// All that the signed-in role could act as.
    actor: Option<Identity>,
    cannot_write: Option<String>,
}

pub fn list_matrix(server: &OpenServer, view: &View, request: ListMatrix) -> Result<Matrix, AppError> {
    let grid = grid(server, view, &request.scope)?;
    let families = view.after.rules().kinds.iter().map(|rule| rule.kind).filter(|&kind| kind == listed_as(kind));
    Ok(Matrix {
        privileges: grid.privileges.into(),
        kinds: families.filter(|&kind| kind != ObjectKind::Column).collect(),
        page: request.range.page(&grid.lines, |line| grid.row(line)),
    })
}

/// A source is granted as a table is, and is listed among them, but people look for it by its own name.
fn listed_as(kind: ObjectKind) -> ObjectKind {
    if kind == ObjectKind::Source { kind } else { kind.family() }
}

pub(crate) fn cell_edits(server: &OpenServer, view: &View, request: SetCells) -> Result<Vec<Edit>, AppError> {
    let (grid, catalog) = (grid(server, view, &request.scope)?, view.after.catalog());
    let (from, through) = (grid.span(&request.from)?, grid.span(&request.through)?);
    let chosen: Privileges = request.privileges.iter().filter_map(|name| Privilege::from_name(name)).collect();

    // By role and then by what each object needs, so that like objects share an edit.
    let mut blocks: BTreeMap<(Grantee, bool, Privileges), Vec<Target>> = BTreeMap::new();
    for line in &grid.lines[from.start.min(through.start)..from.end.max(through.end)] {
        let &Line::Cells(who, target) = line else { continue };
        let (has, chosen) = (granted_directly(catalog, who, target), chosen & grid.valid(target));
        let (granted, revoked) = match request.to {
            GrantState::None => (Privileges::NONE, chosen & has.privileges),
            GrantState::Granted => (chosen - (has.privileges - has.grantable), chosen & has.grantable),
            GrantState::Grantable if who == Grantee::Public => (chosen - has.privileges, Privileges::NONE),
            GrantState::Grantable => (chosen - has.grantable, Privileges::NONE),
        };
        for (is_revoke, privileges) in [(false, granted), (true, revoked)] {
            if !privileges.is_empty() && grid.locked(who, target).is_none() {
                blocks.entry((who, is_revoke, privileges)).or_default().push(target);
            }
        }
    }
    let edits = blocks.into_iter().map(|((who, is_revoke, privileges), targets)| {
        let (role, privileges) = (catalog.grantee_key(who), privileges.into());
        let objects = targets.into_iter().map(|target| catalog.name_of(target)).collect();
        if is_revoke {
            Edit::Revoke { role, objects, privileges, option_only: request.to == GrantState::Granted, cascade: false }
        } else {
            Edit::Grant { grantable: request.to == GrantState::Grantable && role.is_some(), role, objects, privileges }
        }
    });
    Ok(edits.collect())
}

fn grid<'a>(server: &OpenServer, view: &'a View, scope: &MatrixScope) -> Result<Grid<'a>, AppError> {
    let (after, catalog) = (&*view.after, view.after.catalog());
    let (lines, privileges) = match scope {
        MatrixScope::Role { role, kind, database, search, only_held } => {
            let who = lookup::grantee(after, role.as_deref())?;
            let database = database
                .as_deref()
                .filter(|_| !kind.is_shared())
                .map(|name| after.readable_database(name))
                .transpose()?;
            (
                objects_down(view, who, listed_as(*kind), database, &Search::new(search), *only_held),
                if *kind == ObjectKind::Source {
                    after.rules().meaningful(*kind)
                } else {
                    after.rules().privileges(*kind)
                },
            )
        }
        MatrixScope::Object { object, labels, search, only_held } => {
            let target = after.find(object)?;
            (
                roles_down(view, target, labels, &Search::new(search), *only_held),
                after.rules().meaningful(catalog.kind_of(target)),
            )
        }
    };
    Ok(Grid {
        view,
        lines,
        privileges,
        roles_down: matches!(scope, MatrixScope::Object { .. }),
        actor: after.role_named(&catalog.server.signed_in_as).map(|actor| after.reach_identity(actor)),
        cannot_write: server.cannot_write(),
    })
}

fn objects_down(
    view: &View,
    who: Grantee,
    kind: ObjectKind,
    database: Option<ObjectId>,
    search: &Search,
    only_held: bool,
) -> Vec<Line> {
    let (after, catalog, eyes) = (&view.after, view.after.catalog(), Eyes::new(view, who));
    let is_listed = |&id: &ObjectId| {
        [catalog.object(id).kind, catalog.object(id).kind.family()].contains(&kind)
            && database.is_none_or(|database| catalog.database_of(id) == Some(database))
            && search.matches(|| format!("{} {}", catalog.sql_name(id), catalog.object(id).kind.noun()))
            && (!only_held && catalog.is_offered(id) || eyes.sees_anything_on(id))
    };
    let mut objects: Vec<ObjectId> = catalog.object_ids().filter(is_listed).collect();
    objects.sort_by_key(|&id| catalog.database_of(id) != after.home());
    let mut lines = Vec::new();
    for siblings in objects.chunk_by(|&a, &b| catalog.object(a).parent == catalog.object(b).parent) {
        let under = lines.len() + 1..lines.len() + 1 + siblings.len();
        lines.extend(catalog.object(siblings[0]).parent.map(|parent| Line::Heading(parent, under)));
        lines.extend(siblings.iter().map(|&id| Line::Cells(who, id.into())));
    }
    lines
}

fn roles_down(view: &View, target: Target, labels: &[Label], search: &Search, only_held: bool) -> Vec<Line> {
    let (after, catalog) = (&view.after, view.after.catalog());
    let holding = |evaluator: &Evaluator| {
        let holders = evaluator.holders(target).roles.into_iter();
        holders.filter(|(_, holding)| !(holding.held | holding.on_columns).is_empty()).map(|(role, _)| role)
    };
    let holders: BTreeSet<_> =
        [&**after].into_iter().chain(view.earlier()).filter(|_| only_held).flat_map(holding).collect();
    let named: BTreeSet<Grantee> = view.before.catalog().acl_of(target).iter().map(|entry| entry.grantee).collect();
    let mut roles: Vec<_> =
        catalog.role_ids().filter(|&role| labels.contains(&after.label(role)) && !catalog.role(role).dropped).collect();
    roles.retain(|&role| {
        (!only_held || holders.contains(&role))
            && search.matches(|| format!("{} {}", catalog.role(role).name, after.label(role).as_str()))
    });
    roles.sort_by_cached_key(|&role| (!named.contains(&Grantee::Role(role)), catalog.role(role).name.to_lowercase()));
    let public = search.matches(|| "PUBLIC everyone".to_owned()).then_some(Grantee::Public);
    public.into_iter().chain(roles.into_iter().map(Grantee::Role)).map(|who| Line::Cells(who, target)).collect()
}

impl Grid<'_> {
    fn valid(&self, target: Target) -> Privileges {
        self.view.after.rules().meaningful(self.view.after.catalog().kind_of(target))
    }

    fn key(&self, line: &Line) -> RowKey {
        let catalog = self.view.after.catalog();
        match *line {
            Line::Heading(parent, _) => RowKey::Heading { schema: catalog.name_of(parent) },
            Line::Cells(who, _) if self.roles_down => RowKey::Role { role: catalog.grantee_key(who) },
            Line::Cells(_, target) => RowKey::Object { object: catalog.name_of(target) },
        }
    }

    /// The lines that one end of a block stands for.
    fn span(&self, key: &RowKey) -> Result<Range<usize>, AppError> {
        let place = self.lines.iter().position(|line| self.key(line) == *key);
        let place = place.ok_or_else(|| AppError::new(ErrorCode::NotFound, "that row is no longer in the matrix"))?;
        Ok(if let Line::Heading(_, under) = &self.lines[place] { under.clone() } else { place..place + 1 })
    }

    fn locked(&self, who: Grantee, target: Target) -> Option<String> {
        let (after, catalog) = (&self.view.after, self.view.after.catalog());
        let may_grant = |actor: &Identity| {
            !catalog.server.checks_privileges
                || after.owns(actor, target.object)
                || after.sources(actor, target).any(|source| !source.grantable.is_empty())
        };
        let lacks = if after.rules().offers.grant_option {
            "neither owns this nor has a grant option on it"
        } else {
            "does not own this"
        };
        self.cannot_write.clone().or_else(|| match who.role().map(|role| catalog.role(role)) {
            Some(role) if role.system => Some(format!("`{}` is a system role", role.name)),
            _ if !self.actor.as_ref().is_some_and(may_grant) => {
                Some(format!("`{}` {lacks}", catalog.server.signed_in_as))
            }
            _ => catalog.why_no_grants(target.object).map(|why| format!("it {why}")),
        })
    }

    fn row(&self, line: &Line) -> MatrixRow {
        let (after, catalog, key) = (&self.view.after, self.view.after.catalog(), self.key(line));
        match *line {
            Line::Cells(who, target) => {
                let (name, note) = match who.role() {
                    _ if !self.roles_down => (catalog.short_name(target), catalog.kind_of(target).noun()),
                    Some(role) => (catalog.role(role).name.clone(), after.label(role).as_str().to_owned()),
                    None => ("PUBLIC".to_owned(), "everyone".to_owned()),
                };
                let eyes = Eyes::new(self.view, who);
                let cells = self
                    .privileges
                    .iter()
                    .map(|privilege| self.valid(target).contains(privilege).then(|| eyes.cell(target, privilege)));
                MatrixRow {
                    key,
                    name,
                    note: capitalised(&note),
                    locked: self.locked(who, target),
                    cells: cells.collect(),
                }
            }
            Line::Heading(parent, ref under) => {
                let under = self.lines[under.clone()]
                    .iter()
                    .filter_map(|line| if let &Line::Cells(who, target) = line { Some((who, target)) } else { None });
                let under: Vec<(Grantee, Target)> = under.collect();
                let cells = self.privileges.iter().map(|privilege| {
                    summed(
                        self.view,
                        privilege,
                        under.iter().copied().filter(|&(_, target)| self.valid(target).contains(privilege)),
                    )
                });
                let noun =
                    under.first().map(|&(_, target)| catalog.kind_of(target).family().noun()).unwrap_or_default();
                let locks = under.iter().map(|&(who, target)| self.locked(who, target));
                MatrixRow {
                    key,
                    name: catalog.short_name(parent.into()),
                    note: count_of(under.len(), &noun),
                    locked: locks.collect::<Option<Vec<String>>>().and_then(|all| all.into_iter().next()),
                    cells: cells.collect(),
                }
            }
        }
    }
}
