//! What was changed, in words, with the same thing done to many objects as one line.

mod grants;
mod objects;
mod policies;
mod roles;

use std::collections::HashMap;
use std::sync::Arc;

use super::batches::Batches;
use super::pairing::{NEW, OLD, Pairing, Who};
use super::{Change, ObjectKey, RoleKey, Shift, Topic};
use crate::catalog::{ObjectKind, Privileges};
use crate::words::{plural, some_of};

/// The changes that can give or take a privilege, as positions in the list.
#[derive(Debug, Default)]
pub(super) struct Causes {
    /// Its creation, its drop, or a change of its attributes.
    pub roles: HashMap<RoleKey, usize>,
    /// By member and role, where the one inherits from the other on one side alone.
    pub links: HashMap<(RoleKey, RoleKey), usize>,
    /// By batch.
    pub existence: HashMap<usize, usize>,
    pub owners: HashMap<usize, usize>,
    pub grants: HashMap<Regrant, (Privileges, usize)>,
    /// The last in the list.
    pub unexplained: usize,
}

/// A batch, a grantee, a column, and the side that alone has the grant.
type Regrant = (usize, Who, Option<Arc<str>>, usize);

/// A line about objects, whose names or count go between its two halves.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Sentence {
    topic: Topic,
    shift: Shift,
    before: String,
    after: String,
    details: Vec<String>,
}

impl Sentence {
    fn new(topic: Topic, shift: Shift, before: impl Into<String>, after: impl Into<String>) -> Self {
        Self { topic, shift, before: before.into(), after: after.into(), details: Vec::new() }
    }
}

struct Recorder<'a> {
    pairing: &'a Pairing,
    batches: &'a Batches,
    changes: Vec<Change>,
    causes: Causes,
    /// By parent and kind.
    sentences: HashMap<(Sentence, Option<ObjectKey>, ObjectKind), usize>,
}

pub(super) fn between(pairing: &Pairing, batches: &Batches) -> (Vec<Change>, Causes) {
    let mut recorder =
        Recorder { pairing, batches, changes: Vec::new(), causes: Causes::default(), sentences: HashMap::new() };
    recorder.roles();
    recorder.memberships();
    recorder.objects();
    recorder.defaults();

    let [old, new] = [OLD, NEW].map(|side| &pairing.catalog(side).server);
    if old.checks_privileges != new.checks_privileges {
        let (shift, verb) = if new.checks_privileges { (Shift::Added, "started") } else { (Shift::Removed, "stopped") };
        recorder.say(Topic::Server, shift, format!("the server {verb} enforcing privileges"), Vec::new());
    }
    let text = if pairing.versions_differ() {
        format!("the server went from {} {} to {} {}", old.engine.name(), old.major, new.engine.name(), new.major)
    } else {
        "the two sides differ in what comes with the server, or in the database that they were read from".to_owned()
    };
    recorder.causes.unexplained = recorder.say(Topic::Server, Shift::Altered, text, Vec::new());
    recorder.finish()
}

/// What is on the new side alone has been added.
fn shift<T>([was, is]: &[Option<T>; 2]) -> Shift {
    match (was, is) {
        (None, _) => Shift::Added,
        (_, None) => Shift::Removed,
        _ => Shift::Altered,
    }
}

/// `connection limit: none → 5`, if they differ.
fn moved<T: PartialEq + ToString>(what: &str, was: Option<T>, is: Option<T>) -> Option<String> {
    let shown = |value: &Option<T>| value.as_ref().map_or_else(|| "none".to_owned(), T::to_string);
    (was != is).then(|| format!("{what}: {} → {}", shown(&was), shown(&is)))
}

impl Recorder<'_> {
    fn say(&mut self, topic: Topic, shift: Shift, text: String, details: Vec<String>) -> usize {
        let (affected, objects) = (Vec::new(), Vec::new());
        self.changes.push(Change { topic, shift, text, details, database: None, affected, objects });
        self.changes.len() - 1
    }

    /// `objects` are of one kind, in one place.
    fn say_of(&mut self, objects: &[ObjectKey], sentence: Sentence) -> usize {
        let place = objects.first().map(|&first| {
            let (catalog, id) = self.pairing.latest_object(first);
            (self.pairing.parent(first), catalog.object(id).kind)
        });
        let (parent, kind) = place.unwrap_or((None, ObjectKind::Table));
        let (topic, shift, details) = (sentence.topic, sentence.shift, sentence.details.clone());
        let next = self.changes.len();
        let position = *self.sentences.entry((sentence, parent, kind)).or_insert(next);
        if position == next {
            self.say(topic, shift, String::new(), details);
        }
        self.changes[position].objects.extend(objects);
        position
    }

    fn finish(mut self) -> (Vec<Change>, Causes) {
        for ((sentence, parent, kind), position) in self.sentences {
            let change = &mut self.changes[position];
            change.objects.sort_unstable();
            let name = |key: ObjectKey| {
                let (catalog, id) = self.pairing.latest_object(key);
                catalog.name_of(id)
            };
            let schema = parent.filter(|_| kind.lives_in_schema());
            let nouns = plural(&kind.noun());
            let objects = match (&change.objects[..], schema) {
                (&[only], _) => format!("{} `{}`", kind.noun(), name(only).name),
                (many @ [_, _, _, ..], Some(schema)) => format!("{} {nouns} in `{}`", many.len(), name(schema).name),
                (some, _) => format!("{nouns} {}", some_of(some.iter().map(|&object| name(object).name))),
            };
            change.text = format!("{}{objects}{}", sentence.before, sentence.after);
            change.database = parent.and_then(|parent| name(parent).database);
        }
        (self.changes, self.causes)
    }
}
