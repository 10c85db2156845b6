//! Memberships as a graph.

use foldhash::HashMap;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::catalog::{Catalog, Membership, RoleId};

/// One role's membership in another. Its options add up over all of its grantors.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Link {
    pub inherit: bool,
    pub set: bool,
    pub admin: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("role `{role}` is, through other roles, a member of itself")]
pub struct Cycle {
    pub role: String,
}

/// Edges run from a member to the role that it is in. There is no cycle.
#[derive(Debug)]
pub struct Hierarchy {
    parents: Neighbours,
    members: Neighbours,
    /// A member always ranks below the roles that it is in.
    rank: Vec<usize>,
}

/// Each role's links in one direction, side by side in memory and in the catalog's order.
#[derive(Debug)]
struct Neighbours {
    starts: Vec<usize>,
    links: Vec<(RoleId, Link)>,
}

/// The roles met going out from some roles, nearest first, and how each was first reached.
#[derive(Debug, Clone, Default)]
pub struct ReachedRoles {
    order: Vec<RoleId>,
    came_from: HashMap<RoleId, Option<RoleId>>,
}

impl Hierarchy {
    pub(super) fn new(catalog: &Catalog) -> Result<Self, Cycle> {
        let link = |row: &Membership| Link { inherit: row.inherit, set: row.set, admin: row.admin };
        let mut links: Vec<_> = catalog.memberships.iter().map(|row| (row.member, row.role, link(row))).collect();
        links.sort_unstable_by_key(|&(member, role, _)| (member, role));
        links.dedup_by(|(member, role, other), (kept_member, kept_role, kept)| {
            let is_same_pair = (*member, *role) == (*kept_member, *kept_role);
            if is_same_pair {
                kept.inherit |= other.inherit;
                kept.set |= other.set;
                kept.admin |= other.admin;
            }
            is_same_pair
        });
        let mut graph = DiGraph::<(), ()>::with_capacity(catalog.roles.len(), links.len());
        for _ in &catalog.roles {
            graph.add_node(());
        }
        // petgraph lists the newest edge first, so this leaves neighbours in the catalog's order.
        for &(member, role, _) in links.iter().rev() {
            graph.add_edge(node(member), node(role), ());
        }
        let sorted = petgraph::algo::toposort(&graph, None)
            .map_err(|cycle| Cycle { role: catalog.role(RoleId::at(cycle.node_id().index())).name.clone() })?;
        let mut rank = vec![0; sorted.len()];
        for (position, node) in sorted.into_iter().enumerate() {
            rank[node.index()] = position;
        }
        let parents = Neighbours::new(rank.len(), links.iter().copied());
        let members = Neighbours::new(rank.len(), links.iter().map(|&(member, role, link)| (role, member, link)));
        Ok(Self { parents, members, rank })
    }

    /// The roles that `member` is directly in.
    pub fn parents(&self, member: RoleId) -> impl Iterator<Item = (RoleId, Link)> {
        self.parents.of(member)
    }

    pub fn members(&self, role: RoleId) -> impl Iterator<Item = (RoleId, Link)> {
        self.members.of(role)
    }

    /// `from` and the roles above, along the links that `follow` accepts.
    pub fn above(&self, from: impl IntoIterator<Item = RoleId>, follow: impl Fn(Link) -> bool) -> ReachedRoles {
        self.parents.reached(from, follow)
    }

    /// `from` and the roles below, along the links that `follow` accepts.
    pub fn below(&self, from: impl IntoIterator<Item = RoleId>, follow: impl Fn(Link) -> bool) -> ReachedRoles {
        self.members.reached(from, follow)
    }

    /// A longest chain of memberships that pass anything on, from its lowest member up. Only the memberships of the
    /// roles that `counts` accepts are followed.
    pub fn longest_chain(&self, counts: impl Fn(RoleId) -> bool) -> Vec<RoleId> {
        let mut downwards: Vec<RoleId> = (0..self.rank.len()).map(RoleId::at).filter(|&role| counts(role)).collect();
        downwards.sort_unstable_by_key(|&role| std::cmp::Reverse(self.rank(role)));
        let mut best: Vec<(usize, Option<RoleId>)> = vec![(0, None); self.rank.len()];
        for &role in &downwards {
            let parents = self.parents(role).filter(|(_, link)| link.inherit || link.set);
            let longest = parents.map(|(parent, _)| (best[parent.index()].0 + 1, Some(parent))).max();
            best[role.index()] = longest.unwrap_or_default();
        }
        let start = downwards.into_iter().max_by_key(|&role| (best[role.index()].0, std::cmp::Reverse(role)));
        std::iter::successors(start, |role| best[role.index()].1).collect()
    }

    pub(crate) fn rank(&self, role: RoleId) -> usize {
        self.rank[role.index()]
    }
}

impl Neighbours {
    fn new(roles: usize, edges: impl Iterator<Item = (RoleId, RoleId, Link)> + Clone) -> Self {
        let mut starts = vec![0; roles + 1];
        edges.clone().for_each(|(from, ..)| starts[from.index() + 1] += 1);
        for role in 0..roles {
            starts[role + 1] += starts[role];
        }
        let (mut links, mut free) = (vec![(RoleId::at(0), Link::default()); starts[roles]], starts.clone());
        for (from, to, link) in edges {
            links[free[from.index()]] = (to, link);
            free[from.index()] += 1;
        }
        Self { starts, links }
    }

    /// A role that only a later catalog has is linked to none.
    fn of(&self, role: RoleId) -> impl Iterator<Item = (RoleId, Link)> {
        let bounds = self.starts.get(role.index()..role.index() + 2);
        self.links[bounds.map_or(0..0, |bounds| bounds[0]..bounds[1])].iter().copied()
    }

    fn reached(&self, from: impl IntoIterator<Item = RoleId>, follow: impl Fn(Link) -> bool) -> ReachedRoles {
        ReachedRoles::new(from, |role| self.of(role).filter(|&(_, link)| follow(link)).map(|(next, _)| next))
    }
}

fn node(role: RoleId) -> NodeIndex {
    NodeIndex::new(role.index())
}

impl ReachedRoles {
    pub(crate) fn new<I: IntoIterator<Item = RoleId>>(
        from: impl IntoIterator<Item = RoleId>,
        next: impl Fn(RoleId) -> I,
    ) -> Self {
        let mut reached = Self::default();
        for role in from {
            reached.visit(role, None);
        }
        let mut position = 0;
        while let Some(&role) = reached.order.get(position) {
            for neighbour in next(role) {
                reached.visit(neighbour, Some(role));
            }
            position += 1;
        }
        reached
    }

    fn visit(&mut self, role: RoleId, from: Option<RoleId>) {
        self.came_from.entry(role).or_insert_with(|| {
            self.order.push(role);
            from
        });
    }

    pub fn roles(&self) -> &[RoleId] {
        &self.order
    }

    pub fn contains(&self, role: RoleId) -> bool {
        self.came_from.contains_key(&role)
    }

    /// The role before `role` on its shortest chain.
    pub fn previous(&self, role: RoleId) -> Option<RoleId> {
        *self.came_from.get(&role)?
    }

    /// A shortest chain from a starting role to `role`, both included.
    pub fn chain_to(&self, role: RoleId) -> Vec<RoleId> {
        let mut chain: Vec<RoleId> = std::iter::successors(Some(role), |&role| self.previous(role)).collect();
        chain.reverse();
        chain
    }
}
