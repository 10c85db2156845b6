//! The least grants that would make a statement pass.

use std::collections::BTreeMap;

use super::Inquiry;
use super::advice::{Advice, about_need, about_obstacle};
use super::working::Working;
use crate::access::{Doubt, Evaluator, Need, Usable};
use crate::catalog::{AclEntry, Catalog, Grantee, ObjectId, Privilege, Privileges, Target};
use crate::change::Edit;

/// A grant can change what a name means, or what else is asked for, so it is judged again.
const MOST_ROUNDS: usize = 8;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cure {
    pub edits: Vec<Edit>,
    /// What no grant can cure, and what to do about it.
    pub advice: Vec<Advice>,
    /// The answer once the edits are made.
    pub then: Usable,
}

type Grant = (Grantee, Target, Privilege);

impl Inquiry<'_> {
    pub fn cure(&self, evaluator: &Evaluator) -> Cure {
        let (mut working, mut grants) = (Working::new(evaluator), Vec::<Grant>::new());
        let mut round = 0;
        loop {
            round += 1;
            let (mut advice, mut needs) = (Vec::new(), Vec::new());
            let then = self.judge(&working, |judged| {
                let catalog = judged.evaluator.catalog();
                for need in judged.verdict.missing() {
                    match about_need(evaluator, catalog, need) {
                        Some(instead) => advice.push(instead),
                        None => needs.push(need.clone()),
                    }
                }
                let unsure = judged
                    .verdict
                    .doubts
                    .iter()
                    .filter_map(|it| if let Doubt::Perhaps(it) = it { Some(it) } else { None });
                advice.extend(
                    judged
                        .verdict
                        .obstacles
                        .iter()
                        .chain(unsure)
                        .map(|&it| about_obstacle(judged.evaluator, self.who, it)),
                );
            });
            let new = least(&needs, &grants);
            if new.is_empty() || round > MOST_ROUNDS {
                let mut seen = std::collections::HashSet::new();
                advice.retain(|one| seen.insert(one.clone()));
                return Cure { edits: edits(evaluator.catalog(), &grants), advice, then };
            }
            working.revise(|catalog| new.iter().for_each(|&grant| give(catalog, grant)));
            grants.extend(new);
        }
    }
}

/// Schemas come first, since entering one can change what the other names mean. A need that any column meets comes
/// last, since another grant may meet it too.
fn least(needs: &[Need], made: &[Grant]) -> Vec<Grant> {
    let turn = |need: &Need| if need.any_column { 2 } else { u8::from(need.privilege != Privilege::USAGE) };
    let first = needs.iter().map(turn).min();
    let mut grants: Vec<Grant> = Vec::new();
    for need in needs.iter().filter(|need| Some(turn(need)) == first) {
        let columns = need.least_columns.iter().map(|&column| Target { column: Some(column), ..need.target });
        let whole = need.least_columns.is_empty().then_some(need.target);
        grants.extend(columns.chain(whole).map(|target| (need.who, target, need.privilege)));
    }
    grants.sort_unstable();
    grants.dedup();
    let made: std::collections::HashSet<&Grant> = made.iter().collect();
    grants.retain(|grant| !made.contains(grant));
    grants
}

fn give(catalog: &mut Catalog, (grantee, target, privilege): Grant) {
    let grantor = catalog.object(target.object).owner;
    let entry = AclEntry { grantee, grantor, privileges: privilege.into(), grantable: Privileges::NONE };
    let acl = catalog.acl_of(target).iter().copied().chain([entry]).collect();
    let object = &mut catalog.objects[target.object.index()];
    match target.column.and_then(|column| object.relation_mut()?.columns.get_mut(usize::from(column))) {
        Some(column) => column.acl = acl,
        None => object.acl = acl,
    }
}

/// One for each role, kind and set of privileges.
fn edits(catalog: &Catalog, grants: &[Grant]) -> Vec<Edit> {
    let mut by_target: BTreeMap<(Grantee, Target), Privileges> = BTreeMap::new();
    grants
        .iter()
        .for_each(|&(who, target, privilege)| *by_target.entry((who, target)).or_default() |= privilege.into());
    let on_whole = |who, object: ObjectId| by_target.get(&(who, object.into())).copied().unwrap_or_default();
    let mut alike: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (&(who, target), &privileges) in &by_target {
        let privileges = privileges - target.column.map_or(Privileges::NONE, |_| on_whole(who, target.object));
        if !privileges.is_empty() {
            let key = (catalog.kind_of(target).family(), who, target.column.map(|_| target.object), privileges);
            alike.entry(key).or_default().push(catalog.name_of(target));
        }
    }
    let edit = |((_, who, _, privileges), objects): ((_, _, _, Privileges), _)| Edit::Grant {
        role: catalog.grantee_key(who),
        objects,
        privileges: privileges.into(),
        grantable: false,
    };
    alike.into_iter().map(edit).collect()
}
