//! "What will a new table here get, when made by whom?"

use std::collections::BTreeSet;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Grantee, ObjectId, ObjectKind, Privilege, Privileges, RoleId};
use grantree_core::change::draft::View;
use grantree_core::defaults::{RuleKey, creators, rule_keys};

use super::marks::merged;
use crate::api::{AppError, ErrorCode, Future, FutureCreator, FutureGrant, FutureQuestion};

#[derive(PartialEq)]
struct Given {
    grantee: Grantee,
    privilege: Privilege,
    within: ObjectId,
    grantable: bool,
}

pub fn future_grants(view: &View, question: FutureQuestion) -> Result<Future, AppError> {
    let (after, catalog, kind) = (&*view.after, view.after.catalog(), question.kind.family());
    let within = after.find(&question.within)?.object;
    let (place, kinds) = (catalog.object(within), after.rules().default_kinds_in(catalog.object(within).kind));
    if kinds.is_empty() {
        return Err(AppError::new(
            ErrorCode::InvalidInput,
            format!("a {} has no default privileges", place.kind.noun()),
        ));
    }
    if place.kind == ObjectKind::Database {
        after.readable_database(&place.name)?;
    }

    let takes = after.rules().all_on(question.kind);
    let applies =
        |key: &RuleKey| key.kind == kind && [Some(within), place.parent, after.system()].contains(&Some(key.within));
    let ruled = [catalog, view.before.catalog()].into_iter().flat_map(rule_keys).filter(applies).map(|key| key.creator);
    let makers: BTreeSet<RoleId> =
        creators(after, catalog, within).into_iter().chain(ruled).chain(after.all_roles()).collect();
    let is_here = |id: ObjectId| {
        let object = catalog.object(id);
        object.kind.family() == kind
            && !object.system
            && (object.parent == Some(within) || catalog.database_of(id) == Some(within))
    };
    let owners: Vec<RoleId> =
        catalog.object_ids().filter(|&id| is_here(id)).map(|id| catalog.object(id).owner).collect();

    let mut creators: Vec<FutureCreator> = (makers.into_iter().filter(|&creator| !catalog.role(creator).dropped))
        .map(|creator| {
            let key = RuleKey { within, creator, kind };
            let is_same =
                |a: &Given, b: &Given| (a.grantee, a.privilege, a.within) == (b.grantee, b.privilege, b.within);
            let grants = merged(given(&view.before, key, takes), given(after, key, takes), is_same).into_iter().map(
                |(given, pending)| FutureGrant {
                    grantee: catalog.grantee_key(given.grantee),
                    privilege: given.privilege.to_string(),
                    grantable: given.grantable,
                    within: catalog.name_of(given.within),
                    pending,
                },
            );
            let owns = owners.iter().filter(|&&owner| owner == creator).count();
            FutureCreator { creator: catalog.role(creator).name.clone(), owns, grants: grants.collect() }
        })
        .collect();
    creators.sort_by_key(|creator| std::cmp::Reverse(creator.owns));
    Ok(Future { kinds, privileges: after.rules().privileges(kind).into(), creators })
}

/// From the widest rule to the narrowest. `takes` is what such an object can be given.
fn given(evaluator: &Evaluator, key: RuleKey, takes: Privileges) -> Vec<Given> {
    let mut given = Vec::new();
    for key in key.also_applying(evaluator).into_iter().chain([key]) {
        let acl = key.acl(evaluator.catalog(), evaluator.rules());
        for entry in acl.iter().filter(|entry| entry.grantee != Grantee::Role(key.creator)) {
            given.extend((entry.privileges & takes).iter().map(|privilege| Given {
                grantee: entry.grantee,
                privilege,
                within: key.within,
                grantable: entry.grantable.contains(privilege),
            }));
        }
    }
    given
}
