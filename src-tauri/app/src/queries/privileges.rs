//! What a role has, object by object.

use std::collections::BTreeSet;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Grantee, ObjectId};

use super::access::{Grounds, Viewpoint};
use super::search::Search;
use crate::api::{ListPrivileges, PrivilegeList, PrivilegeRow};
use crate::{AppError, Session, lookup};

impl Session {
    pub fn list_privileges(&self, request: ListPrivileges) -> Result<PrivilegeList, AppError> {
        privilege_list(&self.evaluator(), &request)
    }
}

pub(crate) fn privilege_list(evaluator: &Evaluator, request: &ListPrivileges) -> Result<PrivilegeList, AppError> {
    let catalog = evaluator.catalog();
    let viewpoint = Viewpoint::new(evaluator, Grantee::Role(lookup::role(evaluator, &request.role)?));
    let database = request.database.as_deref().map(|name| evaluator.database_named(name)).transpose()?;
    let search = Search::new(&request.search);
    let matches = |object: ObjectId, grounds: &Grounds| {
        search.is_empty() || {
            let name = catalog.name_of(object);
            let heading = format!("{} {} {}", name.name, name.kind.noun(), name.database.unwrap_or_default());
            viewpoint.matches(&search, &heading, object.into(), grounds)
        }
    };

    let (mut rows, mut kinds, mut public_rows) = (Vec::new(), BTreeSet::new(), 0);
    for object in evaluator.candidates(viewpoint.reach.as_ref().unwrap_or(&viewpoint.identity)) {
        let mut grounds = viewpoint.grounds(|identity| evaluator.notable_grounds(identity, object).collect());
        if grounds.is_empty() {
            continue;
        }
        let kind = catalog.object(object).kind;
        let wanted = request.kind.is_none_or(|wanted| wanted == kind)
            && database.is_none_or(|database| catalog.database_of(object) == Some(database));
        public_rows += usize::from(wanted && grounds.public_adds() && matches(object, &grounds));
        if !request.include_public {
            grounds.drop_public();
        }
        if !grounds.is_empty() {
            kinds.insert(kind);
            if wanted && matches(object, &grounds) {
                rows.push((object, grounds));
            }
        }
    }
    // What it holds comes before what it could only reach, and the home database before the others.
    rows.sort_by_key(|(object, grounds)| (grounds.held.is_empty(), catalog.database_of(*object) != evaluator.home()));
    let page = request.range.page(&rows, |(object, grounds)| PrivilegeRow {
        object: catalog.name_of(*object),
        access: viewpoint.access((*object).into(), grounds),
    });
    Ok(PrivilegeList { page, public_rows, kinds: kinds.into_iter().collect() })
}
