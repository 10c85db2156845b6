//! Objects that came, went, changed hands or were redefined.

use std::collections::BTreeSet;

use super::{Recorder, Sentence, moved, shift};
use crate::catalog::{Detail, Object, View};
use crate::compare::pairing::{NEW, OLD};
use crate::compare::powers::is_rewritten;
use crate::compare::{ObjectKey, Shift, Topic};

impl Recorder<'_> {
    pub(super) fn objects(&mut self) {
        let pairing = self.pairing;
        for (position, batch) in self.batches.list.iter().enumerate() {
            let [Some(was), Some(is)] = pairing.both(batch.first) else {
                self.existence(position);
                continue;
            };
            let owners = [pairing.role_key(OLD, was.owner), pairing.role_key(NEW, is.owner)];
            if owners[OLD] != owners[NEW] {
                let [from, to] = owners.map(|owner| pairing.called(Some(owner)));
                let sentence = Sentence::new(
                    Topic::Owner,
                    Shift::Altered,
                    "passed ownership of ",
                    format!(" from {from} to {to}"),
                );
                let change = self.say_of(&batch.objects, sentence);
                self.causes.owners.insert(position, change);
            }
            self.grants(position, [was, is], owners);
            for &object in &batch.objects {
                if let [Some(was), Some(is)] = pairing.both(object) {
                    self.definition(object, was, is);
                    self.row_security(object, was.row_security(), is.row_security());
                }
            }
        }
    }

    /// What came or went with its schema or database has no line of its own.
    fn existence(&mut self, position: usize) {
        let batch = &self.batches.list[position];
        let parent = self.pairing.parent(batch.first).and_then(|parent| self.batches.of(parent));
        let change = parent.and_then(|parent| self.causes.existence.get(&parent).copied()).unwrap_or_else(|| {
            let shift = shift(&self.pairing.object(batch.first));
            let verb = match (shift, self.pairing.is_implied(batch.first)) {
                (Shift::Added, false) => "created ",
                (Shift::Added, true) => "set the first grants on ",
                (_, false) => "dropped ",
                (_, true) => "removed the last grants on ",
            };
            self.say_of(&batch.objects, Sentence::new(Topic::Object, shift, verb, ""))
        });
        self.causes.existence.insert(position, change);
    }

    fn definition(&mut self, object: ObjectKey, was: &Object, is: &Object) {
        let mut details = Vec::new();
        if was.kind != is.kind {
            details.extend(moved("kind", Some(was.kind.noun()), Some(is.kind.noun())));
        }
        let rights = |is_owner: bool| Some(if is_owner { "its owner" } else { "its caller" });
        match (&was.detail, &is.detail) {
            (Detail::Database(was), Detail::Database(is)) => {
                details.extend(moved(
                    "accepts connections",
                    Some(was.accepts_connections),
                    Some(is.accepts_connections),
                ));
            }
            (Detail::Routine(was), Detail::Routine(is)) => {
                details.extend(moved("runs as", rights(was.security_definer), rights(is.security_definer)));
                details.extend(moved("search_path", was.search_path.as_ref(), is.search_path.as_ref()));
            }
            (Detail::Relation(was), Detail::Relation(is)) => {
                if let (Some(was), Some(is)) = (&was.view, &is.view) {
                    details.extend(moved("reads as", rights(!was.security_invoker), rights(!is.security_invoker)));
                    details.extend(moved("reads", self.reads(OLD, was), self.reads(NEW, is)));
                    let [old, new] = [OLD, NEW].map(|side| {
                        Some((self.pairing.evaluators[side].catalog(), self.pairing.object(object)[side]?))
                    });
                    let is_new = old.zip(new).is_some_and(|(old, new)| is_rewritten([old, new]));
                    details.extend(is_new.then(|| "its query has changed".to_owned()));
                }
            }
            _ => {}
        }
        if !details.is_empty() {
            self.say_of(
                &[object],
                Sentence { details, ..Sentence::new(Topic::Object, Shift::Altered, "altered ", "") },
            );
        }
    }

    fn reads(&self, side: usize, view: &View) -> Option<String> {
        let relations = view.all_uses().flat_map(|uses| &uses.reads);
        let keys: BTreeSet<ObjectKey> = relations.map(|read| self.pairing.object_key(side, read.relation)).collect();
        let names =
            keys.into_iter().map(|key| self.pairing.latest_object(key)).map(|(catalog, id)| catalog.sql_name(id));
        Some(names.collect::<Vec<_>>().join(", ")).filter(|names| !names.is_empty())
    }
}
