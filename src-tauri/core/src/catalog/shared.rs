use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::{Definitions, Service};

/// A list that copies of a catalog share until one of them changes it. A plan makes several copies, and most edits
/// touch only one of the long lists.
#[derive(Debug)]
pub struct SharedList<T> {
    items: Arc<Vec<T>>,
    /// These two are only in the list of objects. A field of `Catalog` would break the programs that build one.
    pub(super) definitions: Option<Arc<Definitions>>,
    pub(super) service: Option<Arc<Service>>,
}

impl<T> SharedList<T> {
    /// A quick yes where one is a copy of the other, and neither has been changed since.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        let address = |list: &Self| list.definitions.as_ref().map(Arc::as_ptr);
        Arc::ptr_eq(&self.items, &other.items) && address(self) == address(other)
    }
}

impl<T> Clone for SharedList<T> {
    fn clone(&self) -> Self {
        Self { items: Arc::clone(&self.items), definitions: self.definitions.clone(), service: self.service.clone() }
    }
}

impl<T> Default for SharedList<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: PartialEq> PartialEq for SharedList<T> {
    fn eq(&self, other: &Self) -> bool {
        self.service == other.service
            && (self.is_shared_with(other) || self.items == other.items && self.definitions == other.definitions)
    }
}

impl<T> Deref for SharedList<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<T: Clone> DerefMut for SharedList<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        Arc::make_mut(&mut self.items)
    }
}

impl<T> From<Vec<T>> for SharedList<T> {
    fn from(items: Vec<T>) -> Self {
        Self { items: Arc::new(items), definitions: None, service: None }
    }
}

impl<T> FromIterator<T> for SharedList<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<'a, T> IntoIterator for &'a SharedList<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changing_a_copy_leaves_the_original_alone() {
        let original = SharedList::from(vec![1, 2]);
        let mut copy = original.clone();
        assert!(copy.is_shared_with(&original));
        copy.push(3);
        assert!(!copy.is_shared_with(&original));
        assert_eq!((&original[..], &copy[..]), (&[1, 2][..], &[1, 2, 3][..]));
    }
}
