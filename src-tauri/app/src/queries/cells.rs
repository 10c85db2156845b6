//! One role's direct grants: as cells of the matrix, and on a table's columns.

use grantree_core::access::{Basis, Identity};
use grantree_core::catalog::{Catalog, Grantee, ObjectId, ObjectKind, Privilege, Privileges, Target};
use grantree_core::change::draft::View;
use grantree_core::change::granted_directly;

use super::lookup;
use super::marks::mark;
use crate::api::{AppError, Cell, ColumnGrants, ColumnPrivilege, GrantState, ListColumnGrants, Mark, Origin, Share};

/// What a role itself was granted: on the target, and otherwise on which of its columns.
fn state(catalog: &Catalog, who: Grantee, target: Target, privilege: Privilege) -> (GrantState, Vec<usize>) {
    let rights = granted_directly(catalog, who, target);
    let has = |&position: &usize| {
        granted_directly(catalog, who, Target::column(target.object, position)).privileges.contains(privilege)
    };
    match () {
        () if rights.grantable.contains(privilege) => (GrantState::Grantable, Vec::new()),
        () if rights.privileges.contains(privilege) => (GrantState::Granted, Vec::new()),
        () => (
            GrantState::None,
            catalog.object(target.object).granted_columns().filter(|_| target.column.is_none()).filter(has).collect(),
        ),
    }
}

fn pending(view: &View, who: Grantee, target: Target, privilege: Privilege) -> Option<Mark> {
    let something = |catalog| {
        Some(state(catalog, who, target, privilege))
            .filter(|(state, columns)| *state != GrantState::None || !columns.is_empty())
    };
    mark(something(view.earlier()?.catalog()), something(view.after.catalog()))
}

/// One role, on the server and with the pending edits.
pub(super) struct Eyes<'a> {
    view: &'a View,
    identity: Identity,
    earlier: Option<Identity>,
}

impl<'a> Eyes<'a> {
    pub fn new(view: &'a View, who: Grantee) -> Self {
        let earlier = view
            .earlier()
            .filter(|_| who.role().is_none_or(|role| view.existed(role)))
            .map(|earlier| earlier.identity(who));
        Self { view, identity: view.after.identity(who), earlier }
    }

    /// Whether it has anything there, on either side, other than what everyone has.
    pub fn sees_anything_on(&self, object: ObjectId) -> bool {
        let is_public = self.identity.who() == Grantee::Public;
        let mut sides = [(&self.view.after, &self.identity)]
            .into_iter()
            .chain(self.earlier.iter().map(|earlier| (&self.view.before, earlier)));
        sides.any(|(evaluator, identity)| {
            evaluator.notable_sources(identity, object).any(|source| is_public || source.basis != Basis::Public)
        })
    }

    pub fn cell(&self, target: Target, privilege: Privilege) -> Cell {
        let (after, who) = (&self.view.after, self.identity.who());
        let (state, columns) = state(after.catalog(), who, target, privilege);
        let is_held = after.held(&self.identity, target).contains(privilege);
        Cell {
            direct: if state == GrantState::None { Share::None } else { Share::All },
            grantable: state == GrantState::Grantable,
            inherited: self.elsewhere(target, privilege),
            columns: columns.len(),
            blocked: is_held && after.verdict(&self.identity, privilege, target).is_blocked(),
            pending: pending(self.view, who, target, privilege),
        }
    }

    /// The nearest source other than its own grant on `target`.
    fn elsewhere(&self, target: Target, privilege: Privilege) -> Option<Origin> {
        let (after, who) = (&self.view.after, self.identity.who());
        let sources = after.sources(&self.identity, target).filter(|source| source.privileges.contains(privilege));
        let others =
            sources.filter(|source| source.holder != who || source.on != target || source.basis == Basis::Superuser);
        let distance = |holder: Grantee| {
            self.identity.roles().iter().position(|&role| Some(role) == holder.role()).unwrap_or(usize::MAX)
        };
        let nearest = others.min_by_key(|source| distance(source.holder))?;
        Some(match nearest.holder {
            _ if nearest.basis == Basis::Superuser => Origin::Superuser,
            holder if holder == who => Origin::Direct,
            Grantee::Public => Origin::Public,
            Grantee::Role(role) => Origin::Role { role: after.catalog().role(role).name.clone() },
        })
    }
}

/// The three-state cell that stands for several. `None` if there are none.
pub(super) fn summed(
    view: &View,
    privilege: Privilege,
    cells: impl Iterator<Item = (Grantee, Target)>,
) -> Option<Cell> {
    let (mut all, mut granted, mut grantable, mut marks) = (0, 0, 0, None);
    for (who, target) in cells {
        let rights = granted_directly(view.after.catalog(), who, target);
        all += 1;
        granted += usize::from(rights.privileges.contains(privilege));
        grantable += usize::from(rights.grantable.contains(privilege));
        marks = marks
            .into_iter()
            .chain(pending(view, who, target, privilege))
            .reduce(|a, b| if a == b { a } else { Mark::Changed });
    }
    let direct = match granted {
        0 => Share::None,
        _ if granted < all => Share::Some,
        _ => Share::All,
    };
    (all > 0).then_some(Cell {
        direct,
        grantable: grantable == all,
        inherited: None,
        columns: 0,
        blocked: false,
        pending: marks,
    })
}

pub fn list_column_grants(view: &View, request: ListColumnGrants) -> Result<ColumnGrants, AppError> {
    let (after, catalog) = (&view.after, view.after.catalog());
    let (who, table) = (lookup::grantee(after, request.role.as_deref())?, after.find(&request.table)?.object);
    let (columns, eyes) = (catalog.object(table).columns(), Eyes::new(view, who));
    let privileges: Privileges =
        after.rules().privileges(ObjectKind::Column) & after.rules().meaningful(catalog.object(table).kind);
    let privileges = privileges.iter().map(|privilege| {
        let (state, granted) = state(catalog, who, table.into(), privilege);
        ColumnPrivilege {
            privilege: privilege.to_string(),
            whole: state != GrantState::None,
            columns: granted.into_iter().map(|position| columns[position].name.to_string()).collect(),
            inherited: eyes.elsewhere(table.into(), privilege),
        }
    });
    Ok(ColumnGrants {
        columns: columns.iter().map(|column| column.name.to_string()).collect(),
        privileges: privileges.collect(),
    })
}
