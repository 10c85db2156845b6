//! The names and paths of earlier releases. Nothing in this crate uses them.

pub mod root {
    pub use crate::change::impact;

    pub mod plan {
        pub use crate::catalog::MembershipOptions;
        pub use crate::change::*;
        pub use crate::rules::{Level, preset_privileges};

        #[deprecated = "use `change::Changeset`"]
        pub type Passage = Changeset;
    }
}

pub mod access {
    #[deprecated = "use `PrivilegeSource`"]
    pub type Ground = crate::access::PrivilegeSource;
    #[deprecated = "use `ReachedRoles`"]
    pub type Tour = crate::access::ReachedRoles;
}

pub mod catalog {
    #[deprecated = "use `Expiry`"]
    pub type Timer = crate::catalog::Expiry;
}

pub mod findings {
    pub use crate::access::escalation::Move;

    #[deprecated = "use `access::escalation::EscalationPath`"]
    pub type Road = crate::access::escalation::EscalationPath;
    #[deprecated = "use `access::escalation::EscalationStep`"]
    pub type RoadStep = crate::access::escalation::EscalationStep;
}

pub mod rules {
    #[deprecated = "use `catalog::KindSpec`"]
    pub type KindRule = crate::catalog::KindSpec;
}

pub mod sql {
    pub use crate::quote::{identifier, is_unprintable, literal};
}

use crate::access::{Doubt, Evaluator, Identity, Need, Note, Obstacle, PrivilegeSource, Wording};
use crate::catalog::{Catalog, Expiry, GrantKey, ObjectId, RoleId, Target};
use crate::change::impact::{Change, Impact};
use crate::change::{Changeset, Plan};
use crate::sentence::Sentence;

impl Evaluator {
    #[deprecated = "use `reach_of`"]
    pub fn within_reach_of(&self, role: RoleId) -> Vec<RoleId> {
        self.reach_of(role).roles
    }

    #[deprecated = "use `sources`"]
    pub fn grounds(&self, identity: &Identity, target: Target) -> impl Iterator<Item = PrivilegeSource> {
        self.sources(identity, target)
    }

    #[deprecated = "use `sources_within`"]
    pub fn grounds_within(&self, identity: &Identity, object: ObjectId) -> impl Iterator<Item = PrivilegeSource> {
        self.sources_within(identity, object)
    }

    #[deprecated = "use `notable_sources`"]
    pub fn notable_grounds(&self, identity: &Identity, id: ObjectId) -> impl Iterator<Item = PrivilegeSource> {
        self.notable_sources(identity, id)
    }
}

impl Wording<'_> {
    #[deprecated = "use `reasons`"]
    pub fn missing(&self, need: &Need) -> Sentence {
        self.reasons().missing(need)
    }

    #[deprecated = "use `reasons`"]
    pub fn purpose(&self, need: &Need) -> Option<Sentence> {
        self.reasons().purpose(need)
    }

    #[deprecated = "use `reasons`"]
    pub fn obstacle(&self, obstacle: Obstacle) -> Sentence {
        self.reasons().obstacle(obstacle)
    }

    #[deprecated = "use `reasons`"]
    pub fn doubt(&self, doubt: Doubt) -> Sentence {
        self.reasons().doubt(doubt)
    }

    #[deprecated = "use `reasons`"]
    pub fn note(&self, note: Note) -> Sentence {
        self.reasons().note(note)
    }
}

impl Catalog {
    #[deprecated = "use `expiry`"]
    pub fn timer(&self, key: GrantKey) -> Option<&Expiry> {
        self.expiry(key)
    }

    #[deprecated = "use `running_expiries`"]
    pub fn running_timers(&self) -> Vec<&Expiry> {
        self.running_expiries()
    }
}

impl Plan {
    #[deprecated = "use `changeset`"]
    pub fn passage(&self) -> Changeset {
        self.changeset()
    }

    #[deprecated = "use `touches_expiries`"]
    pub fn touches_timers(&self) -> bool {
        self.touches_expiries()
    }
}

impl Impact<'_> {
    #[deprecated = "use `batch`"]
    pub fn lot(&self, lot: usize) -> &[ObjectId] {
        self.batch(lot)
    }

    #[deprecated = "use `notable_by_batch`"]
    pub fn notable_by_lot(&self, role: RoleId) -> Vec<(usize, Change)> {
        self.notable_by_batch(role)
    }
}
