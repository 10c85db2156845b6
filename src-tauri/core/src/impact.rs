//! Who gains and who loses between a catalog and one predicted from it.

use std::collections::{BTreeSet, HashSet};

use crate::access::{Evaluator, Identity, Link};
use crate::catalog::{Grantee, ObjectId, Privileges, RoleId, Target};

/// Ids are those of the later catalog.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Change {
    pub role: RoleId,
    pub target: Target,
    pub gained: Privileges,
    pub lost: Privileges,
}

/// Every change in what is held, by role and then by object. A new role is compared with PUBLIC.
///
/// Roles are matched by name. Objects are matched by position, which no plan changes.
pub fn changes<'a>(before: &'a Evaluator, after: &'a Evaluator) -> impl Iterator<Item = Change> + 'a {
    let regranted: Vec<ObjectId> = (after.catalog().object_ids().zip(&before.catalog().objects))
        .filter(|&(id, earlier)| after.catalog().object(id) != earlier)
        .map(|(id, _)| id)
        .collect();
    let moved = moved_roles(before, after);
    after.catalog().role_ids().flat_map(move |role| {
        let has_moved = moved.contains(&role);
        if !has_moved && regranted.is_empty() {
            return Vec::new();
        }
        let earlier = before.role_named(&after.catalog().role(role).name);
        let was = Side { evaluator: before, identity: before.identity(earlier.map_or(Grantee::Public, Grantee::Role)) };
        let is = Side { evaluator: after, identity: after.identity(Grantee::Role(role)) };
        let objects: BTreeSet<ObjectId> = if has_moved {
            before.candidates(&was.identity).into_iter().chain(after.candidates(&is.identity)).collect()
        } else {
            regranted.iter().copied().collect()
        };
        objects.into_iter().flat_map(|object| compare(&was, &is, role, object)).collect()
    })
}

/// [`changes`] without the hundreds on system objects that a superuser or a predefined role brings. A grant that
/// names a system object, such as EXECUTE on `pg_read_file`, is kept.
pub fn notable_changes<'a>(before: &'a Evaluator, after: &'a Evaluator) -> impl Iterator<Item = Change> + 'a {
    changes(before, after).filter(move |change| {
        let was_or_is_granted = [before, after].into_iter().any(|evaluator| {
            let catalog = evaluator.catalog();
            let owner = Grantee::Role(catalog.object(change.target.object).owner);
            catalog.acl_of(change.target).iter().any(|entry| ![owner, Grantee::Public].contains(&entry.grantee))
        });
        was_or_is_granted || !after.catalog().object(change.target.object).system
    })
}

struct Side<'a> {
    evaluator: &'a Evaluator,
    identity: Identity,
}

impl Side<'_> {
    fn held(&self, target: Target) -> Privileges {
        self.evaluator.held(&self.identity, target)
    }
}

fn compare(was: &Side<'_>, is: &Side<'_>, role: RoleId, object: ObjectId) -> Vec<Change> {
    let change = |target| {
        let (before, after) = (was.held(target), is.held(target));
        Change { role, target, gained: after - before, lost: before - after }
    };
    let whole = change(object.into());
    let columns: BTreeSet<usize> =
        [was, is].into_iter().flat_map(|side| side.evaluator.catalog().object(object).granted_columns()).collect();
    let on_columns = columns.into_iter().map(|position| {
        let column = change(Target::column(object, position));
        Change { gained: column.gained - whole.gained, lost: column.lost - whole.lost, ..column }
    });
    let all = std::iter::once(whole).chain(on_columns);
    all.filter(|change| !(change.gained | change.lost).is_empty()).collect()
}

/// The roles that are new, or that have, or inherit from one that has, other attributes or memberships.
fn moved_roles(before: &Evaluator, after: &Evaluator) -> HashSet<RoleId> {
    fn parents(evaluator: &Evaluator, role: RoleId) -> HashSet<(&str, Link)> {
        let parents = evaluator.hierarchy().parents(role);
        parents.map(|(parent, link)| (evaluator.catalog().role(parent).name.as_str(), link)).collect()
    }
    let changed = after.catalog().role_ids().filter(|&role| {
        let now = after.catalog().role(role);
        before.role_named(&now.name).is_none_or(|earlier| {
            before.catalog().role(earlier).attributes != now.attributes
                || parents(before, earlier) != parents(after, role)
        })
    });
    after.hierarchy().below(changed, |link| link.inherit).roles().iter().copied().collect()
}
