//! The steps that memberships allow, as a graph whose nodes say in what way a role's rights are had.

use fixedbitset::FixedBitSet;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef, Reversed};

use crate::access::Evaluator;
use crate::catalog::RoleId;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stance {
    /// It is the role, or can be with `SET ROLE`.
    Is,
    /// It has the role's privileges and ADMIN options, but not its attributes.
    Has,
    /// Its code runs as the role inside a function, where `SET ROLE` is refused. No membership leads here.
    RunsAs,
}

pub(super) const STANCES: usize = 3;

pub(super) type State = (Stance, RoleId);

#[derive(Debug, Clone, Copy)]
pub(super) enum Edge {
    /// From being a role to having its rights.
    Own,
    SetRole,
    Inherit,
    /// With whether the same membership allows `SET ROLE`.
    Admin(bool),
}

pub(super) struct Graph(DiGraph<(), Edge>);

impl Graph {
    pub fn new(evaluator: &Evaluator) -> Self {
        let catalog = evaluator.catalog();
        let roles = catalog.roles.len();
        let mut graph = DiGraph::with_capacity(2 * roles, roles + 2 * catalog.memberships.len());
        (0..2 * roles).for_each(|_| _ = graph.add_node(()));
        let mut edges = Vec::new();
        for from in catalog.role_ids() {
            let (is, has) = ((Stance::Is, from), (Stance::Has, from));
            edges.push((is, has, Edge::Own));
            for (to, link) in evaluator.hierarchy().parents(from) {
                edges.extend(link.set.then_some((is, (Stance::Is, to), Edge::SetRole)));
                edges.extend(link.inherit.then_some((has, (Stance::Has, to), Edge::Inherit)));
                edges.extend(link.admin.then_some((has, (Stance::Is, to), Edge::Admin(link.set))));
            }
            // petgraph lists the newest edge first, so this leaves them in the catalog's order.
            edges.drain(..).rev().for_each(|(from, to, edge)| _ = graph.add_edge(node(from), node(to), edge));
        }
        Self(graph)
    }

    pub fn edges(&self, from: State) -> impl Iterator<Item = (Edge, RoleId)> {
        let edges = (from.0 != Stance::RunsAs).then(|| self.0.edges(node(from)));
        edges.into_iter().flatten().map(|edge| (*edge.weight(), RoleId::at(edge.target().index() / 2)))
    }

    /// The roles from which some steps lead to one of `ends`.
    pub fn leading_to(&self, ends: impl IntoIterator<Item = State>) -> FixedBitSet {
        let (backwards, mut roles) = (Reversed(&self.0), FixedBitSet::with_capacity(self.0.node_count() / 2));
        let mut search = Dfs::empty(backwards);
        search.stack.extend(ends.into_iter().map(node));
        while let Some(found) = search.next(backwards) {
            roles.insert(found.index() / 2);
        }
        roles
    }
}

fn node((stance, role): State) -> NodeIndex {
    NodeIndex::new(2 * role.index() + usize::from(stance == Stance::Has))
}
