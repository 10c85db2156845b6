//! What one role has on one object, as a row of chips.

use std::cell::OnceCell;

use grantree_core::access::{Basis, Evaluator, Identity, Note, Obstacle, PrivilegeSource, Purpose, Verdict};
use grantree_core::catalog::{Grantee, ObjectId, ObjectKind, Privilege, Privileges, Target};
use grantree_core::words::counted;

use crate::api::{Access, ColumnShare, Held, HeldVia, Origin, Search};

const MOST_SOURCES: usize = 10;

/// Every word that a remark can hold, so that a search need work out remarks only when it could match one.
const REMARK_WORDS: &str = "no connect cluster select schema usage sequence execute on a function that it runs the view's \
    owner lacks access to what reads policy needs database is closed not updatable superusers only fixed at start-up \
    allows insert rows visible limited by policies 0123456789";

/// One role, ready to be asked about many objects.
pub(super) struct Viewpoint<'a> {
    evaluator: &'a Evaluator,
    pub identity: Identity,
    /// All that `SET ROLE` would add, if that is anything.
    pub reach: Option<Identity>,
    settable: OnceCell<Vec<Identity>>,
}

/// The grounds behind one row.
#[derive(Default)]
pub(super) struct PrivilegeSources {
    pub held: Vec<PrivilegeSource>,
    /// Narrowed to the privileges that are not held.
    pub reachable: Vec<PrivilegeSource>,
}

impl PrivilegeSources {
    pub fn is_empty(&self) -> bool {
        self.held.is_empty() && self.reachable.is_empty()
    }

    pub fn privileges(&self) -> Privileges {
        union(self.held.iter().chain(&self.reachable))
    }

    /// Whether PUBLIC's grants give anything that the role would not have without them.
    pub fn public_adds(&self) -> bool {
        let from = |public: bool| union(self.held.iter().filter(|one| (one.basis == Basis::Public) == public));
        !(from(true) - from(false)).is_empty()
    }

    pub fn drop_public(&mut self) {
        self.held.retain(|source| source.basis != Basis::Public);
    }
}

fn union<'a>(sources: impl IntoIterator<Item = &'a PrivilegeSource>) -> Privileges {
    sources.into_iter().fold(Privileges::NONE, |all, source| all | source.privileges)
}

impl<'a> Viewpoint<'a> {
    pub fn new(evaluator: &'a Evaluator, who: Grantee) -> Self {
        let identity = evaluator.identity(who);
        let reach = match who {
            Grantee::Role(role) if identity.superuser().is_none() && !evaluator.reaches_no_more(&identity) => {
                Some(evaluator.reach_identity(role))
            }
            _ => None,
        };
        Self { evaluator, identity, reach, settable: OnceCell::new() }
    }

    /// `find` gives the grounds that an identity has on the object in question.
    pub fn sources(&self, find: impl Fn(&Identity) -> Vec<PrivilegeSource>) -> PrivilegeSources {
        let held = find(&self.identity);
        let already = union(&held);
        let mut reachable = self.reach.as_ref().map(find).unwrap_or_default();
        reachable.retain_mut(|source| {
            source.privileges = source.privileges - already;
            !source.privileges.is_empty()
        });
        PrivilegeSources { held, reachable }
    }

    pub fn notable_sources(&self, object: ObjectId) -> PrivilegeSources {
        self.sources(|identity| self.evaluator.notable_sources(identity, object).collect())
    }

    pub fn access(&self, target: Target, sources: &PrivilegeSources) -> Access {
        let mut verdicts = Vec::new();
        let privileges = sources.privileges().iter().map(|privilege| {
            let (held, verdict) = self.chip(target, sources, privilege);
            verdicts.extend(verdict);
            held
        });
        let privileges = privileges.collect();
        let remark = verdicts.iter().find_map(|verdict| self.blocker(verdict)).map(str::to_owned);
        let remark = remark.or_else(|| verdicts.iter().find_map(limit));
        Access { privileges, sources: self.origins(target, sources), remark }
    }

    /// Whether a search matches the row whose first cells read `heading`.
    pub fn matches(&self, search: &Search, heading: &str, target: Target, sources: &PrivilegeSources) -> bool {
        let rest = search.without(&format!("{heading} {}", sources.privileges()));
        if rest.is_empty() {
            return true;
        }
        let rest = rest.without(&origin_words(&self.origins(target, sources)));
        rest.is_empty()
            || rest.without(REMARK_WORDS).is_empty()
                && rest.matches(|| self.access(target, sources).remark.unwrap_or_default())
    }

    fn chip(&self, target: Target, sources: &PrivilegeSources, privilege: Privilege) -> (Held, Option<Verdict>) {
        let giving = |sources: &[PrivilegeSource]| -> Vec<PrivilegeSource> {
            sources.iter().filter(|source| source.privileges.contains(privilege)).copied().collect()
        };
        let mut giving_it = giving(&sources.held);
        let is_held = !giving_it.is_empty();
        if !is_held {
            giving_it = giving(&sources.reachable);
        }
        let on_columns = target.column.is_none() && giving_it.iter().all(|source| source.on.column.is_some());
        if !on_columns && target.column.is_none() {
            giving_it.retain(|source| source.on.column.is_none());
        }
        let mut places: Vec<Target> =
            if on_columns { giving_it.iter().map(|one| one.on).collect() } else { vec![target] };
        places.sort_unstable();
        places.dedup();

        // Held on columns, it is blocked only if it is blocked on all of them.
        let mut verdict = None;
        for &place in places.iter().filter(|_| is_held) {
            if !verdict.insert(self.evaluator.verdict(&self.identity, privilege, place)).is_blocked() {
                break;
            }
        }
        let catalog = self.evaluator.catalog();
        let standing = giving_it.iter().filter(|_| is_held).map(|source| self.standing(source)).min();
        let held = Held {
            privilege: privilege.name().into_owned(),
            standing: standing.unwrap_or(HeldVia::Reachable),
            blocked: verdict.as_ref().is_some_and(Verdict::is_blocked),
            grantable: is_held && giving_it.iter().any(|source| self.evaluator.has_grant_option(source, privilege)),
            columns: on_columns.then(|| ColumnShare {
                held: places.iter().map(|&column| catalog.short_name(column)).collect(),
                total: catalog.object(target.object).columns().len(),
            }),
            pending: None,
        };
        (held, verdict)
    }

    fn standing(&self, source: &PrivilegeSource) -> HeldVia {
        match source.holder {
            Grantee::Public => HeldVia::Public,
            holder if holder == self.identity.who() => HeldVia::Direct,
            _ => HeldVia::Inherited,
        }
    }

    fn origins(&self, target: Target, sources: &PrivilegeSources) -> Vec<Origin> {
        let name = |grantee| self.evaluator.catalog().grantee_name(grantee).to_owned();
        let roles = self.identity.roles();
        let mut held: Vec<&PrivilegeSource> = sources.held.iter().collect();
        held.sort_by_cached_key(|source| {
            let distance = roles.iter().position(|&role| Grantee::Role(role) == source.holder);
            (self.standing(source), distance.unwrap_or(usize::MAX))
        });
        let held = held.into_iter().map(|source| match (self.standing(source), source.basis) {
            (HeldVia::Public, _) => Origin::Public,
            (HeldVia::Direct, Basis::Superuser) => Origin::Superuser,
            (HeldVia::Direct, Basis::Ownership) => Origin::Owner,
            (HeldVia::Direct, _) => Origin::Direct,
            _ => Origin::Role { role: name(source.holder) },
        });
        let reachable =
            sources.reachable.iter().map(|one| Origin::SetRole { role: name(self.switch_for(one, target)) });
        let mut origins = Vec::new();
        for origin in held.chain(reachable) {
            if origins.len() < MOST_SOURCES && !origins.contains(&origin) {
                origins.push(origin);
            }
        }
        origins
    }

    /// The nearest role to switch to so that `source` counts.
    fn switch_for(&self, source: &PrivilegeSource, target: Target) -> Grantee {
        let evaluator = self.evaluator;
        let settable = self.settable.get_or_init(|| {
            let reached = evaluator.hierarchy().above(self.identity.roles().first().copied(), |link| link.set);
            reached.roles().iter().skip(1).map(|&role| evaluator.identity(Grantee::Role(role))).collect()
        });
        let inherits_it = |identity: &&Identity| evaluator.acts_as(identity, source.holder, target.object);
        let nearest = settable.iter().filter(|_| source.basis != Basis::Superuser).find(inherits_it);
        nearest.map_or(source.holder, Identity::who)
    }

    /// What is missing, in a few words.
    fn blocker(&self, verdict: &Verdict) -> Option<&'static str> {
        let missing = verdict.missing().find(|need| need.certain).map(|need| {
            match (need.purpose, self.evaluator.catalog().kind_of(need.target).family()) {
                (Purpose::EnterDatabase, _) => "no CONNECT",
                (Purpose::EnterSchema, _) => "no schema USAGE",
                (Purpose::ActiveCluster, _) => "no cluster USAGE",
                (Purpose::ReadBeforeWrite, _) => "no SELECT",
                (_, ObjectKind::Sequence) => "no sequence USAGE",
                (_, ObjectKind::Function) => "no EXECUTE on a function that it runs",
                (Purpose::Trigger(..), _) => "no access to what a trigger needs",
                (Purpose::Body(_), _) => "no access to what a function needs",
                (Purpose::ForeignKey(_), _) => "a foreign key cannot be checked",
                (Purpose::Cascade(_), _) => "no TRUNCATE on a table that refers to it",
                (Purpose::Policy(..), _) => "no access to what a policy needs",
                _ if need.who != self.identity.who() => "the view's owner lacks access",
                _ => "no access to what the view reads",
            }
        });
        missing.or_else(|| {
            Some(match verdict.obstacles.first()? {
                Obstacle::ClosedDatabase(_) => "database is closed",
                Obstacle::NotUpdatable(..) | Obstacle::Pointless(..) | Obstacle::FilledBySource(_) => "not updatable",
                Obstacle::NoInsertPolicy(..) => "no policy allows INSERT",
                Obstacle::SuperuserOnly(_) => "superusers only",
                Obstacle::FixedParameter(_) => "fixed at start-up",
                Obstacle::FailsPolicy(..) => "no policy allows it",
                Obstacle::RecursivePolicy(_) => "a policy is recursive",
                Obstacle::NoReplicaIdentity(..) => "no replica identity",
                Obstacle::NoUserMapping(..) => "no user mapping",
                Obstacle::Raises(_) => "a function always raises an exception",
                _ => "the server refuses it",
            })
        })
    }
}

fn limit(verdict: &Verdict) -> Option<String> {
    verdict.notes.iter().find_map(|note| match *note {
        Note::RowsLimited { policies, .. } => {
            Some(format!("rows limited by {}", counted(policies, "policy", "policies")))
        }
        Note::NoRows(_) => Some("no rows visible".to_owned()),
        _ => None,
    })
}

fn origin_words(origins: &[Origin]) -> String {
    let words = origins.iter().map(|origin| match origin {
        Origin::Direct => "direct".to_owned(),
        Origin::Owner => "owner".to_owned(),
        Origin::Superuser => "superuser".to_owned(),
        Origin::Public => "public".to_owned(),
        Origin::Role { role } => role.clone(),
        Origin::SetRole { role } => format!("set role {role}"),
    });
    words.collect::<Vec<_>>().join(" ")
}
