//! The bodies of functions, as their caller or as their owner.

use std::rc::Rc;

use super::{Context, Touch, Walk};
use crate::access::names::Names;
use crate::access::{Doubt, Obstacle, Purpose, SessionState};
use crate::catalog::outline::{Action, Chance, Unreadable};
use crate::catalog::{Detail, ObjectId, Privilege, Setting};

pub(super) struct Run {
    pub routine: ObjectId,
    /// What set off its trigger, or SELECT for a call.
    pub event: Privilege,
    pub context: Context,
}

pub(super) type Seen = (ObjectId, Privilege, Chance, Rc<SessionState>, Vec<String>);

impl Walk<'_> {
    pub(crate) fn execute(&mut self, context: &Context, routine: ObjectId) {
        let touch = Touch::new(context, Privilege::EXECUTE, routine);
        if !self.is_open_built_in(&touch) {
            self.follow(touch);
        }
    }

    /// Where a call may mean any of several, it surely fails only if it may execute none.
    pub(super) fn execute_one_of(&mut self, context: &Context, routines: &[ObjectId]) {
        let identity = self.identity(context.user());
        let holds_one = routines.iter().any(|&id| self.evaluator.held(&identity, id).contains(Privilege::EXECUTE));
        let chance = if holds_one { Chance::MayBeDropped } else { Chance::MayNotRun };
        routines.iter().for_each(|&routine| self.execute(&context.with(context.purpose, chance), routine));
    }

    pub(crate) fn call(&mut self, context: &Context, routine: ObjectId) {
        let context = context.with(Purpose::Body(routine), Chance::Sure);
        self.bodies.push_back(Run { routine, event: Privilege::SELECT, context });
    }

    pub(super) fn run_body(&mut self, Run { routine, event, context }: Run) {
        let catalog = self.evaluator.catalog();
        let object = catalog.object(routine);
        let Detail::Routine(detail) = &object.detail else { return };
        let Some(definition) =
            catalog.definitions().and_then(|all| all.routines.get(&routine)).filter(|_| context.runs)
        else {
            return if context.runs && !object.system {
                self.doubt(&context, Doubt::OldSnapshot)
            };
        };
        let is_call = event == Privilege::SELECT;
        let mut context = context.running(if is_call && self.finds_no_rows { Chance::MayNotRun } else { Chance::Sure });
        for &part in &definition.parts {
            let as_owner = Touch { who: object.owner.into(), ..Touch::new(&context, Privilege::EXECUTE, part) };
            if !self.is_open_built_in(&as_owner) {
                self.follow(as_owner);
            }
        }
        let mut session = SessionState::clone(&context.session);
        session.user = if detail.security_definer { object.owner.into() } else { session.user };
        session.search_path = detail.search_path.as_deref().map_or(session.search_path, Into::into);
        for Setting { name, value, .. } in &definition.settings {
            match name.as_str() {
                "row_security" => session.row_security = Setting::is_on(value),
                _ => {
                    self.doubt(&context, Doubt::Unreadable(Some(routine), Unreadable::ChangesSettings));
                    context.chance = Chance::MayBeDropped;
                }
            }
        }
        context.session = Rc::new(session);
        (context.afterwards, context.is_subquery) = (None, false);
        let transitions = match context.purpose {
            Purpose::Trigger(table, position) => {
                catalog.table_definition(table).map(|it| it.triggers[position].transitions.clone())
            }
            _ => None,
        };
        let transitions = transitions.unwrap_or_default();
        if !self.seen_bodies.insert((routine, event, context.chance, Rc::clone(&context.session), transitions.clone()))
        {
            return;
        }
        context.calling = context.calling.iter().copied().chain([routine]).collect();

        let names = Names::new(self.evaluator, &context.session, &self.identity(context.user()), !detail.binds_late);
        for step in definition.body.steps().iter().filter(|step| !step.when.never.contains(event)) {
            let here =
                context.running(if step.when.perhaps.contains(event) { Chance::MayNotRun } else { Chance::Sure });
            match &step.action {
                Action::Raise => self.refuse(&here, Obstacle::Raises(routine)),
                action => self.act_on(&here, &names, action, &transitions),
            }
            // What follows may use tables that were just made, or run as someone else.
            if matches!(step.action, Action::Unreadable(why) if why != Unreadable::ChecksTheCaller) {
                context.chance = Chance::MayBeDropped;
            }
        }
    }

    /// The routine whose body is being followed, if any.
    pub(super) fn routine_of(context: &Context) -> Option<ObjectId> {
        context.calling.last().copied()
    }
}
