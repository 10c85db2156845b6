//! The chains of memberships along which a role inherits another.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::{Evaluator, Identity};
use crate::catalog::{ObjectId, RoleId};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Chains {
    /// Each runs from the role to the holder, both included.
    pub shortest: Vec<Vec<RoleId>>,
    /// How many there are in all. Stacked diamonds make this huge, so it saturates.
    pub total: u64,
}

/// The way from one role up to the holder.
#[derive(Clone, Copy)]
struct Onward {
    links: usize,
    chains: u64,
}

impl Evaluator {
    /// Up to `limit` of the chains by which `identity` has `holder`'s privileges on `object`, shortest first.
    pub fn chains(&self, identity: &Identity, holder: RoleId, object: ObjectId, limit: usize) -> Chains {
        if !identity.includes(holder) && Some(holder) == self.database_owner_role {
            let Some(owner) = self.database_owner(object) else { return Chains::default() };
            let mut chains = self.chains_between(identity, owner, limit);
            chains.shortest.iter_mut().for_each(|chain| chain.push(holder));
            return chains;
        }
        self.chains_between(identity, holder, limit)
    }

    fn chains_between(&self, identity: &Identity, holder: RoleId, limit: usize) -> Chains {
        let onward = self.ways_onward(identity, holder);
        let Some((&start, first)) = identity.roles().first().and_then(|start| Some((start, onward.get(start)?))) else {
            return Chains::default();
        };
        // The distance left is exact and ties go to the longer start, so no work is spent on chains not returned.
        let mut open = BinaryHeap::from([(Reverse(first.links), 1, Reverse(vec![start]))]);
        let mut shortest = Vec::new();
        while shortest.len() < limit
            && let Some((_, _, Reverse(chain))) = open.pop()
        {
            let Some(&last) = chain.last().filter(|&&last| last != holder) else {
                shortest.push(chain);
                continue;
            };
            for (parent, way) in self.inherited_parents(last, &onward) {
                let longer = [&chain[..], &[parent]].concat();
                open.push((Reverse(chain.len() + way.links), longer.len(), Reverse(longer)));
            }
        }
        Chains { shortest, total: first.chains }
    }

    fn ways_onward(&self, identity: &Identity, holder: RoleId) -> HashMap<RoleId, Onward> {
        let mut from_the_top = identity.roles().to_vec();
        from_the_top.sort_unstable_by_key(|&role| Reverse(self.hierarchy.rank(role)));
        let mut onward = HashMap::new();
        for role in from_the_top {
            let way = if role == holder {
                Some(Onward { links: 0, chains: 1 })
            } else {
                self.inherited_parents(role, &onward)
                    .map(|(_, way)| Onward { links: way.links + 1, ..way })
                    .reduce(|a, b| Onward { links: a.links.min(b.links), chains: a.chains.saturating_add(b.chains) })
            };
            onward.extend(way.map(|way| (role, way)));
        }
        onward
    }

    fn inherited_parents(
        &self,
        role: RoleId,
        onward: &HashMap<RoleId, Onward>,
    ) -> impl Iterator<Item = (RoleId, Onward)> {
        let inherited = self.hierarchy.parents(role).filter(|(_, link)| link.inherit);
        inherited.filter_map(|(parent, _)| Some((parent, *onward.get(&parent)?)))
    }
}
