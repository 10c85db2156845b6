//! All that a role holds, in as few lines as say it exactly.

use std::collections::{BTreeMap, BTreeSet};

use super::{Basis, Evaluator, Identity};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privilege, Privileges, Target};

/// Privileges that are held on just these objects, of all those of one family in one place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tract {
    pub parent: Option<ObjectId>,
    /// `Column` for what is held on columns and not on their table.
    pub family: ObjectKind,
    pub privileges: Privileges,
    /// In order.
    pub targets: Vec<Target>,
    /// The roles that were granted them, or own the objects.
    pub sources: BTreeSet<Grantee>,
}

impl Evaluator {
    /// By [`Self::notable_sources`]. For a role, what it has only from PUBLIC is left out.
    pub fn outline(&self, identity: &Identity) -> Vec<Tract> {
        let public = Some(identity.who()).filter(|&who| who == Grantee::Public);
        let mut by_privilege: BTreeMap<(Option<ObjectId>, ObjectKind, Privilege), Tract> = BTreeMap::new();
        for batch in self.batches(identity, public) {
            let Some(object) = batch.first().map(|&first| self.catalog.object(first)) else { continue };
            let mut held: BTreeMap<Option<u16>, Privileges> = BTreeMap::new();
            let sources = self.notable_sources(identity, batch[0]);
            // Those on the whole come before those on columns.
            for source in sources.filter(|source| public.is_some() || source.basis != Basis::Public) {
                let (column, parent) = (source.on.column, object.parent);
                let family = column.map_or(object.kind.family(), |_| ObjectKind::Column);
                let on_whole = column.and(held.get(&None).copied()).unwrap_or_default();
                let so_far = held.entry(column).or_default();
                for privilege in (source.privileges - on_whole).iter() {
                    let tract = by_privilege.entry((parent, family, privilege)).or_insert_with(|| Tract {
                        parent,
                        family,
                        privileges: privilege.into(),
                        targets: Vec::new(),
                        sources: BTreeSet::new(),
                    });
                    tract.sources.insert(source.holder);
                    if !so_far.contains(privilege) {
                        tract.targets.extend(batch.iter().map(|&object| Target { object, column }));
                    }
                }
                *so_far |= source.privileges;
            }
        }
        let mut tracts: Vec<Tract> = Vec::new();
        for mut tract in by_privilege.into_values() {
            tract.targets.sort_unstable();
            let nearby = tracts.iter_mut().rev();
            let mut nearby = nearby.take_while(|other| (other.parent, other.family) == (tract.parent, tract.family));
            match nearby.find(|other| other.targets == tract.targets) {
                Some(other) => {
                    other.privileges |= tract.privileges;
                    other.sources.append(&mut tract.sources);
                }
                None => tracts.push(tract),
            }
        }
        tracts
    }
}
