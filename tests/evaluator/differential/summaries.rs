//! A role's summary, which is worked out in batches, against the same grounds taken an object at a time.

use std::collections::BTreeSet;

use grantree_core::access::{Basis, Evaluator, Scope};
use grantree_core::catalog::{Grantee, Privileges};

use super::Findings;

pub fn compare(evaluator: &Evaluator, findings: &mut Findings) {
    let catalog = evaluator.catalog();
    for role in catalog.role_ids() {
        let identity = evaluator.identity(Grantee::Role(role));
        let (mut privileges, mut schemas) = (0, BTreeSet::new());
        for id in evaluator.candidates(&identity) {
            let sources = evaluator.notable_sources(&identity, id).filter(|source| source.basis != Basis::Public);
            let held = sources.fold(Privileges::NONE, |held, source| held | source.privileges);
            privileges += held.len();
            schemas.extend(catalog.schema_of(id).filter(|_| !held.is_empty() && !catalog.object(id).system));
        }
        let (summary, name) = (evaluator.summary(role), &catalog.role(role).name);
        findings.compare(privileges, summary.privileges, || format!("how many privileges {name:?} holds"));
        let listed = match &summary.scope {
            Scope::WholeServer => continue,
            Scope::Schemas(listed) => listed.iter().copied().collect(),
            _ => BTreeSet::new(),
        };
        findings.compare(schemas, listed, || format!("the schemas of {name:?}"));
    }
}
