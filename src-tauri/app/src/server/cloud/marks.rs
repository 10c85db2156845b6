//! Cloud makes an Organization Admin a superuser at log-in, and leaves no trace of it in the catalog.

use std::collections::{HashMap, HashSet};

use grantree_core::catalog::{Catalog, Role};
use grantree_remote::cloud::Organisation;

/// The roles that were marked, each with its `superuser_unknown` as the server left it.
#[derive(Default)]
pub(super) struct Marks(HashMap<String, bool>);

impl Marks {
    pub fn put(catalog: &mut Catalog, organisation: &Organisation) -> Self {
        let outsiders = Outsiders::of(organisation);
        let mut marked = HashMap::new();
        // Where the server has answered for itself, as for the signed-in role, its answer stands.
        let signed_in_as = &catalog.server.signed_in_as;
        let is_open = |role: &Role| !role.system && !role.attributes.superuser && role.name != *signed_in_as;
        for role in catalog.roles.iter_mut().filter(|role| is_open(role)) {
            let admin = match organisation.accounts.get(&role.name) {
                Some(account) => account.admin,
                None if outsiders.include(role) => Some(false),
                None => continue,
            };
            marked.insert(role.name.clone(), role.superuser_unknown);
            role.outside_account = true;
            (role.attributes.superuser, role.superuser_unknown) = (admin == Some(true), admin.is_none());
        }
        Self(marked)
    }

    pub fn lift(&self, catalog: &mut Catalog) {
        for role in catalog.roles.iter_mut() {
            if let Some(&was_unknown) = self.0.get(&role.name) {
                (role.outside_account, role.attributes.superuser, role.superuser_unknown) = (false, false, was_unknown);
            }
        }
    }
}

/// The roles named after an e-mail address that is known to have no account. `None` if the list may be incomplete.
pub(crate) struct Outsiders(Option<HashSet<String>>);

impl Outsiders {
    pub fn of(organisation: &Organisation) -> Self {
        Self(organisation.complete.then(|| organisation.accounts.keys().map(|name| name.to_lowercase()).collect()))
    }

    /// A name that differs from an account's only in case may or may not be that account's role.
    pub fn include(&self, role: &Role) -> bool {
        let is_unlisted = |listed: &HashSet<String>| !listed.contains(&role.name.to_lowercase());
        !role.system && role.name.contains('@') && self.0.as_ref().is_some_and(is_unlisted)
    }
}
