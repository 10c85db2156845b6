//! The errors that name an object, though seldom its schema, and never the privilege that was missing.

use super::message::Complaint;
use super::{Case, Cause, Diagnosis};
use crate::access::{Obstacle, Purpose};
use crate::ask::About;
use crate::ask::advice::Advice;
use crate::catalog::{Catalog, Engine, ObjectId, ObjectKind, Privilege, Privileges};
use crate::sentence;

const MOST_CANDIDATES: usize = 20;
/// Of the ways in which something else that the role holds leads to the object.
const MOST_INDIRECT: usize = 5;

impl Case<'_> {
    pub(super) fn is_named(&self, catalog: &Catalog, id: ObjectId) -> bool {
        let object = catalog.object(id);
        let kind = match self.error.complaint {
            Complaint::Denied(kind) | Complaint::NotOwner(kind) => kind,
            Complaint::NoTemporary => ObjectKind::Database,
            Complaint::CannotSet => ObjectKind::Parameter,
            _ => ObjectKind::Table,
        };
        let is_kind = kind.family() == object.kind.family()
            && (kind.finds(object.kind) || kind.family() != ObjectKind::Table)
            || kind == ObjectKind::Table && object.kind == ObjectKind::Sequence;
        // Materialize prints the whole name, and PostgreSQL does for a few kinds.
        let qualified = || {
            let places = std::iter::successors(Some(id), |&id| catalog.object(id).parent);
            let mut parts: Vec<&str> = places.map(|id| &*catalog.object(id).name).collect();
            parts.reverse();
            (0..parts.len()).any(|start| self.error.names(&parts[start..].join(".")))
        };
        let may_be_qualified = catalog.server.engine == Engine::Materialize || self.error.rest.contains('.');
        is_kind
            && (self.error.names(&object.name)
                || may_be_qualified && self.error.rest.contains(&*object.name) && qualified())
    }

    fn named_objects(&self) -> Vec<ObjectId> {
        let catalog = self.catalog;
        if self.error.complaint == Complaint::NotIndexOwner {
            let indexes = self.database.and_then(|id| catalog.definitions()?.databases.get(&id)?.indexes.as_ref());
            return indexes
                .into_iter()
                .flatten()
                .filter(|index| self.error.names(&index.name))
                .map(|index| index.table)
                .collect();
        }
        let mut named: Vec<ObjectId> = catalog.object_ids().filter(|&id| self.is_named(catalog, id)).collect();
        // `orders` starts `orders archive` too.
        let longest = named.iter().map(|&id| catalog.object(id).name.len()).max();
        named.retain(|&id| Some(catalog.object(id).name.len()) == longest);
        let is_here = |&id: &ObjectId| catalog.database_of(id) == self.database;
        if named.iter().any(is_here) {
            named.retain(is_here);
        }
        named
    }

    pub(super) fn about_objects(&self) -> Diagnosis {
        let named = self.named_objects();
        let identity = self.evaluator.identity(self.user);
        // Had it lacked USAGE on the schema, the error would have named the schema.
        let is_within_sight = |&id: &ObjectId| {
            let schema = self.catalog.object(id).parent.filter(|_| self.catalog.object(id).kind.lives_in_schema());
            schema.is_none_or(|schema| self.evaluator.held(&identity, schema).contains(Privilege::USAGE))
        };
        let mut ordered = named.clone();
        ordered.sort_by_key(|id| !is_within_sight(id));
        let mut found: Vec<(ObjectId, Vec<Cause>)> = Vec::new();
        for &id in ordered.iter().take(MOST_CANDIDATES) {
            let causes = self.causes_on(id, is_within_sight(&id) || !is_within_sight(&ordered[0]));
            found.extend((!causes.is_empty()).then_some((id, causes)));
        }
        let note = match named.first() {
            None => Some(sentence!(self, "Nothing of that kind and name is in any database that was read")),
            Some(_) if named.len() > MOST_CANDIDATES => Some(sentence!(
                self,
                format!("{} objects have that name, and the first {MOST_CANDIDATES} were looked at", named.len())
            )),
            Some(&id) if found.is_empty() => Some(sentence!(
                self,
                "Nothing that ",
                self.who,
                " lacks on ",
                id,
                " would give this error now. It may have been put right since, or the session ran as another role"
            )),
            Some(_) => None,
        };
        let candidates = if found.len() > 1 { found.iter().map(|(id, _)| *id).collect() } else { Vec::new() };
        Diagnosis {
            causes: found.into_iter().flat_map(|(_, causes)| causes).collect(),
            candidates,
            notes: note.into_iter().collect(),
        }
    }

    fn causes_on(&self, id: ObjectId, may_be_direct: bool) -> Vec<Cause> {
        let (evaluator, user) = (self.evaluator, self.user);
        let identity = evaluator.identity(user);
        let is_bound = evaluator.exemption(&identity, id).is_none();
        let stopping = |commands: &[Privilege], is_it: &dyn Fn(&Obstacle) -> bool| {
            let session = evaluator.new_session(self.who, self.catalog.database_of(id));
            let mut all =
                commands.iter().flat_map(|&command| evaluator.verdict_in(&session, command, id.into()).obstacles);
            all.find(is_it).map(|obstacle| self.stopped_by(obstacle))
        };
        let cause = match self.error.complaint {
            Complaint::NotOwner(_) | Complaint::NotIndexOwner => {
                (may_be_direct && !evaluator.owns(&identity, id)).then(|| self.stopped_by(Obstacle::NotOwner(user, id)))
            }
            Complaint::HiddenRows => is_bound.then(|| self.stopped_by(Obstacle::RowSecurityOff(user, id))),
            Complaint::RecursivePolicy => {
                let commands = [Privilege::SELECT, Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE];
                stopping(&commands, &|it| matches!(it, Obstacle::RecursivePolicy(_)))
            }
            Complaint::NoReplicaIdentity => {
                stopping(&[Privilege::UPDATE, Privilege::DELETE], &|it| matches!(it, Obstacle::NoReplicaIdentity(..)))
            }
            Complaint::FailsPolicy if is_bound => return self.failed_policies(id),
            Complaint::FailsPolicy => None,
            _ => return self.missing_privileges(id, may_be_direct),
        };
        cause.into_iter().collect()
    }

    fn failed_policies(&self, table: ObjectId) -> Vec<Cause> {
        let (evaluator, user) = (self.evaluator, self.user);
        let identity = evaluator.identity(user);
        let held = evaluator.held_within(&identity, table).fold(Privileges::NONE, |all, (_, held)| all | held);
        let named = self.error.rest.strip_prefix('"').and_then(|rest| rest.split('"').next());
        let (mut causes, mut statements) = (Vec::<Cause>::new(), Vec::<String>::new());
        for (command, statement) in [
            (Privilege::INSERT, "an INSERT"),
            (Privilege::UPDATE, "an UPDATE"),
            (Privilege::SELECT, "a write with RETURNING or ON CONFLICT"),
        ] {
            let policies = evaluator.policies_for(&identity, table, command);
            let tests =
                policies.iter().filter(|(_, policy)| named.map_or(policy.permissive, |name| policy.name == name));
            let tests = tests.filter_map(|(_, policy)| {
                let text = policy.check_text().filter(|_| command != Privilege::SELECT).or(policy.using_text())?;
                Some(format!("policy {} takes only rows where {text}", policy.name))
            });
            let tests: Vec<String> = tests.filter(|text| !text.ends_with("where true")).collect();
            let lets_all = policies.iter().any(|(_, policy)| policy.permissive) && tests.is_empty();
            let cause = match command {
                _ if !held.contains(command) || lets_all || named.is_some() && tests.is_empty() => continue,
                Privilege::INSERT if tests.is_empty() => self.stopped_by(Obstacle::NoInsertPolicy(user, table)),
                Privilege::SELECT if tests.is_empty() => {
                    self.stopped_by(Obstacle::FailsPolicy(user, table, Privilege::INSERT, command))
                }
                // With no policy an UPDATE finds no row to fail on.
                _ if tests.is_empty() => continue,
                _ => self.advised(Advice::new(
                    sentence!(
                        self,
                        "The row passed no policy on ",
                        table,
                        " for ",
                        user,
                        format!(": {}", tests.join("; "))
                    ),
                    sentence!(
                        self,
                        "Change the row, set whatever the policy reads from the session, or widen the policy"
                    ),
                )),
            };
            match causes.iter().position(|known| known.reasons == cause.reasons) {
                Some(same) => statements[same] += &format!(" or {statement}"),
                None => {
                    causes.push(cause);
                    statements.push(statement.to_owned());
                }
            }
        }
        for (cause, statement) in causes.iter_mut().zip(statements) {
            cause.condition = Some(sentence!(self, format!("If it was {statement} on "), table));
        }
        causes
    }

    /// A grant that the role holds and cannot use is the better clue, so those come first.
    fn missing_privileges(&self, id: ObjectId, may_be_direct: bool) -> Vec<Cause> {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        let (identity, database) = (evaluator.identity(self.user), catalog.database_of(id).or(self.database));
        let asked = |privilege, object: ObjectId| crate::ask::Inquiry {
            database,
            ..self.inquiry(About::Privilege(privilege, object.into()))
        };
        let (kind, mut causes) = (catalog.object(id).kind, Vec::new());
        let own = if kind == ObjectKind::Database { evaluator.identity(self.who) } else { identity.clone() };
        let lacking = evaluator.rules().meaningful(kind) - evaluator.held(&own, id);
        let usual: &[Privilege] = match (self.error.complaint, kind.family()) {
            (Complaint::NoTemporary, _) => &[Privilege::TEMPORARY],
            (Complaint::CannotSet, _) => &[Privilege::SET],
            (_, ObjectKind::Table) => &[
                Privilege::SELECT,
                Privilege::INSERT,
                Privilege::UPDATE,
                Privilege::DELETE,
                Privilege::TRUNCATE,
                Privilege::REFERENCES,
            ],
            _ => &[
                Privilege::CONNECT,
                Privilege::USAGE,
                Privilege::EXECUTE,
                Privilege::SELECT,
                Privilege::UPDATE,
                Privilege::CREATE,
            ],
        };
        let direct = usual.iter().copied().filter(|&it| {
            may_be_direct && lacking.contains(it) && self.error.privilege.is_none_or(|named| named == it)
        });
        let mut direct: Vec<Privilege> = direct.collect();
        // Whatever else it did there, it had to get in first.
        if let Some(gate) = direct
            .first()
            .copied()
            .filter(|&it| it == Privilege::CONNECT || it == Privilege::USAGE && kind == ObjectKind::Schema)
        {
            direct = vec![gate];
        }
        let is_gate = matches!(kind, ObjectKind::Schema | ObjectKind::Database)
            && direct.first().is_some_and(|&it| it != Privilege::CREATE);

        let session = evaluator.new_session(self.who, database);
        let leads_on = |&other: &ObjectId| {
            let object = catalog.object(other);
            let has_uses = object.relation().is_some_and(|it| it.all_uses().next().is_some());
            let has_definition = catalog
                .definitions()
                .is_some_and(|it| it.tables.contains_key(&other) || it.routines.contains_key(&other));
            other != id
                && !object.system
                && catalog.database_of(other) == database
                && (has_uses || has_definition || evaluator.keys_of(other).next().is_some())
        };
        let mut seen = Vec::new();
        for other in evaluator.candidates(&identity).into_iter().filter(leads_on).filter(|_| !is_gate) {
            let held = evaluator.held_within(&identity, other).fold(Privileges::NONE, |all, (_, held)| all | held);
            for privilege in (held & evaluator.rules().meaningful(catalog.object(other).kind))
                .iter()
                .filter(|_| causes.len() < MOST_INDIRECT)
                .collect::<Vec<_>>()
            {
                let verdict = evaluator.verdict_in(&session, privilege, other.into());
                let found = verdict.missing().find(|need| {
                    need.target.object == id && !matches!(need.purpose, Purpose::Asked | Purpose::EnterSchema)
                });
                let Some(key) = found.map(|need| (need.who, need.privilege)).filter(|key| !seen.contains(key)) else {
                    continue;
                };
                seen.push(key);
                let condition = sentence!(self, format!("If it used {privilege} on "), other);
                causes.extend(self.cause(asked(privilege, other), Some(condition)));
            }
        }
        for privilege in direct.into_iter().filter(|&privilege| !seen.contains(&(self.user, privilege))) {
            causes.extend(
                self.cause(asked(privilege, id), Some(sentence!(self, format!("If it needed {privilege} on "), id))),
            );
        }
        causes
    }
}
