//! Roles and privileges as Terraform configuration.
//!
//! Applying an export to the server that it came from must change nobody's access. So whatever the provider could
//! only say roughly is listed rather than written.

mod defaults;
mod draft;
mod file;
mod grants;
mod hcl;
mod label;
mod memberships;
mod objects;
mod omission;
mod providers;
mod roles;

use std::collections::{HashMap, HashSet};

use draft::{Draft, Resource, Scope};
use file::{Change, File};
pub use omission::Omitted;
use omission::{Omission, Reason};
pub use providers::Provider;

use crate::catalog::{Catalog, Grantee, ObjectId, RoleId};
use crate::change::Plan;
use crate::defaults::rule_keys;

#[derive(Debug, Clone)]
pub struct Export {
    pub provider: &'static Provider,
    pub text: String,
    pub resources: usize,
    /// How many resources a change takes out of a configuration.
    pub removed: usize,
    pub omitted: Vec<Omitted>,
}

/// All of `wanted`, or what concerns one role. `server` is the catalog as it stands, which says what can be imported.
pub fn export(server: &Catalog, wanted: &Catalog, only: Option<Grantee>) -> Export {
    let scope =
        Scope { only, objects: wanted.object_ids().collect(), rules: rule_keys(wanted).collect(), system: false };
    let Draft { mut resources, omissions, .. } = Draft::of(wanted, &scope);
    resources.retain(|resource| !resource.implied);
    let title = match only {
        None => "The roles and privileges of one server".to_owned(),
        Some(grantee) => format!("The memberships and privileges of `{}`", wanted.grantee_name(grantee)),
    };
    File { server, title, resources, omissions, change: None }.finish()
}

/// What has to change in an export of `plan.before` to make it one of `plan.predicted`.
pub fn change(server: &Catalog, plan: &Plan) -> Export {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let renamed: Vec<RoleId> =
        before.role_ids().filter(|&role| before.role(role).name != after.role(role).name).collect();
    let rules = rule_keys(before).chain(rule_keys(after)).collect();
    let scope = Scope { only: None, objects: touched(before, after, &renamed), rules, system: true };
    let [was, is] = [before, after].map(|catalog| Draft::of(catalog, &scope));

    // Without this Terraform would drop the role and create another.
    let moved: Vec<(String, String)> =
        renamed.iter().filter_map(|&role| Some((was.address_of(role)?, is.address_of(role)?))).collect();
    let kept: HashSet<String> = is.resources.iter().map(Resource::address).collect();
    let mut removed: Vec<String> =
        was.resources.iter().filter(|resource| !resource.implied).map(Resource::address).collect();
    removed.retain(|address| !kept.contains(address) && moved.iter().all(|(from, _)| from != address));
    removed.sort();

    let mut omissions = omission::changes(&was.omissions, &is.omissions);
    for (reason, roles) in [(Reason::Password, &plan.asked.passwords), (Reason::Sessions, &plan.asked.sessions)] {
        omissions.extend(roles.iter().map(|&role| Omission::new(reason, format!("`{}`", after.role(role).name))));
    }
    let resources = altered(&was.resources, is.resources);
    let title = "One change to roles and privileges".to_owned();
    File { server, title, resources, omissions, change: Some(Change { moved, removed }) }.finish()
}

/// A form asks at every keystroke, so only these objects are looked into.
fn touched(before: &Catalog, after: &Catalog, renamed: &[RoleId]) -> Vec<ObjectId> {
    let is_renamed = |grantee: Grantee| grantee.role().is_some_and(|role| renamed.contains(&role));
    let differs = |&id: &ObjectId| {
        let (was, is) = (before.object(id), after.object(id));
        (was.owner, &was.acl) != (is.owner, &is.acl)
            || !was.shares_relation_with(is)
            || !renamed.is_empty() && is.entries().any(|entry| is_renamed(entry.grantee))
    };
    before.object_ids().filter(differs).collect()
}

/// Those that are new or different, with what they depend on.
fn altered(before: &[Resource], mut after: Vec<Resource>) -> Vec<Resource> {
    let earlier: HashMap<String, &Resource> = before.iter().map(|resource| (resource.address(), resource)).collect();
    let differs = |resource: &&Resource| match earlier.get(&resource.address()) {
        Some(was) => !was.says_the_same_as(resource),
        None => !resource.implied,
    };
    let wanted: HashSet<String> = (after.iter().filter(differs))
        .flat_map(|resource| resource.depends_on.clone().into_iter().chain([resource.address()]))
        .collect();
    after.retain(|resource| wanted.contains(&resource.address()));
    after
}
