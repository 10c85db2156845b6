//! The catalog as the statements so far have left it. It is copied only once one of them changes it.

use crate::access::Evaluator;
use crate::catalog::{Catalog, Object, ObjectId};

pub(super) struct Working<'a> {
    pub base: &'a Evaluator,
    changed: Option<Box<Evaluator>>,
}

impl std::ops::Deref for Working<'_> {
    type Target = Evaluator;

    fn deref(&self) -> &Evaluator {
        self.changed.as_deref().unwrap_or(self.base)
    }
}

impl<'a> Working<'a> {
    pub fn new(base: &'a Evaluator) -> Self {
        Self { base, changed: None }
    }

    /// A change that would make a role a member of itself is left out, as the server refuses it.
    pub fn replace(&mut self, catalog: Catalog) {
        if let Ok(next) = self.successor(catalog) {
            self.changed = Some(Box::new(next));
        }
    }

    fn own(&mut self) -> Option<&mut Evaluator> {
        if self.changed.is_none() {
            self.replace(self.base.catalog().clone());
        }
        self.changed.as_deref_mut()
    }

    pub fn add(&mut self, object: Object) -> ObjectId {
        let id = ObjectId::at(self.catalog().objects.len());
        self.place(id, object);
        id
    }

    pub fn place(&mut self, id: ObjectId, object: Object) {
        if let Some(own) = self.own() {
            own.place(id, object);
        }
    }

    /// For a change that leaves every name, role and membership as it is.
    pub fn revise(&mut self, change: impl FnOnce(&mut Catalog)) {
        if let Some(own) = self.own() {
            own.revise(change);
        }
    }
}
