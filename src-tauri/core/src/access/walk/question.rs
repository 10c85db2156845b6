//! The plain question: can this role use this privilege on this object?

use super::{Columns, Context, Manner, Touch, Walk};
use crate::access::{Evaluator, Identity, Note, Obstacle, Purpose, SessionState, Verdict};
use crate::catalog::outline::Chance;
use crate::catalog::{Detail, Engine, Grantee, ObjectId, ObjectKind, ParameterScope, Policy, Privilege, Target};

impl Evaluator {
    /// Whether `identity` could really use `privilege` on `target`, with all that it turns on. What a session can undo
    /// by itself, such as starting read-only, is no obstacle.
    pub fn verdict(&self, identity: &Identity, privilege: Privilege, target: impl Into<Target>) -> Verdict {
        let target = target.into();
        let session = self.any_session(identity.who(), self.catalog.database_of(target.object));
        self.answer(session, identity, privilege, target)
    }

    /// What `event` on `table` sets off for a caller who holds nothing, whatever row-level security would hide from it.
    pub(crate) fn verdict_for_any_row(&self, event: Privilege, table: ObjectId) -> Verdict {
        let context =
            Context::new(self.any_session(Grantee::Public, self.catalog().database_of(table)), Purpose::Asked);
        let (mut walk, manner) = (Walk::new(self, None), Manner { is_for_key: true, ..Manner::default() });
        walk.follow(Touch { columns: Columns::All, manner, ..Touch::new(&context, event, table) });
        walk.finish()
    }

    /// The same as [`Self::verdict`] for one session, as its settings are.
    pub fn verdict_in(&self, session: &SessionState, privilege: Privilege, target: Target) -> Verdict {
        let mut verdict = self.answer(session.clone(), &self.identity(session.user), privilege, target);
        if let Some(role) = session.user.role().filter(|_| session.is_exact && session.user != session.login) {
            verdict.holds = self.held(&self.identity(session.login), target).contains(privilege);
            verdict.notes.push(Note::StartsAs(role));
        }
        verdict
    }

    fn answer(&self, session: SessionState, caller: &Identity, privilege: Privilege, target: Target) -> Verdict {
        if self.catalog().server.engine == Engine::Materialize {
            return self.materialize_verdict(caller, privilege, target);
        }
        let mut walk = Walk::new(self, Some(caller));
        walk.verdict.holds = self.held(caller, target).contains(privilege);
        walk.ask(&Context::new(session, Purpose::Asked), privilege, target);
        let mut verdict = walk.finish();
        self.add_notes(&mut verdict, caller, privilege, target);
        self.leave_to_service(&mut verdict);
        verdict
    }

    fn add_notes(&self, verdict: &mut Verdict, caller: &Identity, privilege: Privilege, target: Target) {
        let (catalog, notes) = (self.catalog(), &mut verdict.notes);
        let object = catalog.object(target.object);
        if !verdict.holds {
            if self.owns(caller, target.object) && !object.withheld.contains(privilege) {
                notes.push(Note::OwnerCanGrant);
            }
            let mut ancestors = self.ancestors(target.object).into_iter();
            notes
                .extend(ancestors.find(|&table| self.held(caller, table).contains(privilege)).map(Note::ThroughParent));
            return;
        }
        if [Privilege::UPDATE, Privilege::DELETE].contains(&privilege)
            && object.relation().is_some()
            && !self.held_within(caller, target.object).any(|(_, held)| held.contains(Privilege::SELECT))
        {
            notes.push(Note::FilterNeedsSelect);
        }
        if matches!(&object.detail, Detail::Routine(routine) if routine.security_definer) {
            notes.push(Note::RunsAsOwner(target.object));
        }
        if catalog.server.standby && privilege != Privilege::SELECT && Policy::EVERY_COMMAND.contains(privilege) {
            notes.push(Note::Standby);
        }
        if privilege == Privilege::CONNECT
            && matches!(caller.who(), Grantee::Role(role) if !catalog.role(role).attributes.login)
        {
            notes.push(Note::CannotLogIn);
        }
    }
}

impl Walk<'_> {
    fn ask(&mut self, context: &Context, privilege: Privilege, target: Target) {
        let catalog = self.evaluator.catalog();
        let object = catalog.object(target.object);
        match object.detail {
            Detail::Parameter(ParameterScope::Anyone) if privilege == Privilege::SET => {
                return self.note(Note::AnyoneMaySet);
            }
            Detail::Parameter(ParameterScope::NoOne) if privilege == Privilege::SET => {
                self.refuse(context, Obstacle::FixedParameter(target.object));
            }
            Detail::Untrusted if !self.is_superuser(context) => {
                self.refuse(context, Obstacle::SuperuserOnly(target.object));
            }
            _ => {}
        }
        if [Privilege::CREATE, Privilege::TEMPORARY, Privilege::TRIGGER, Privilege::REFERENCES].contains(&privilege) {
            self.writes(context);
        }
        let columns = target.column.map_or(Columns::All, |column| Columns::These(vec![column]));
        let mut asked = Touch { columns, ..Touch::new(context, privilege, target.object) };
        let is_connect = self.evaluator.rules().database_gate == Some(privilege) && object.kind == ObjectKind::Database;
        asked.who = if is_connect { context.session.login } else { asked.who };
        self.touch(&asked);
        if privilege == Privilege::TRUNCATE {
            self.truncate_referencing(context, &[target.object], None);
        }

        match catalog.database_of(target.object) {
            Some(database) if !is_connect => self.connect(context, database),
            Some(database) if matches!(&object.detail, Detail::Database(it) if !it.accepts_connections) => {
                self.refuse(context, Obstacle::ClosedDatabase(database));
            }
            _ => {}
        }
        if let Some(schema) = object.parent.filter(|_| object.kind.lives_in_schema()) {
            self.require(&Touch::new(&context.with(Purpose::EnterSchema, Chance::Sure), Privilege::USAGE, schema));
        }
    }
}
