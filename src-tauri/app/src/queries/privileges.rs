//! What a role has, object by object.

use std::collections::BTreeSet;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Grantee, ObjectId, ObjectKind, RoleId};
use grantree_core::change::draft::View;

use super::access::{PrivilegeSources, Viewpoint};
use super::lookup;
use crate::api::{AppError, ListPrivileges, PrivilegeList, PrivilegeRow, Search};

/// What a role has in one catalog.
struct Holdings<'a> {
    viewpoint: Viewpoint<'a>,
    /// With whether it holds anything there, or could only reach it.
    rows: Vec<(ObjectId, bool)>,
    kinds: BTreeSet<ObjectKind>,
    public_rows: usize,
}

pub fn list_privileges(view: &View, request: ListPrivileges) -> Result<PrivilegeList, AppError> {
    privilege_list(&view.after, view.earlier(), &request)
}

/// With `earlier`, what differs from that catalog is marked.
pub(crate) fn privilege_list(
    evaluator: &Evaluator,
    earlier: Option<&Evaluator>,
    request: &ListPrivileges,
) -> Result<PrivilegeList, AppError> {
    let catalog = evaluator.catalog();
    let role = lookup::role(evaluator, &request.role)?;
    let database = request.database.as_deref().map(|name| evaluator.database_named(name)).transpose()?;
    let is = Holdings::of(evaluator, role, database, request);
    let was = earlier.map(|earlier| Holdings::of(earlier, role, database, request));

    let both = || std::iter::once(&is).chain(&was);
    let mut rows: Vec<(ObjectId, bool)> = both().flat_map(|side| side.rows.iter().copied()).collect();
    rows.sort_by_key(|&(object, is_held)| (object, !is_held));
    rows.dedup_by_key(|&mut (object, _)| object);
    // What it holds comes before what it could only reach, and the home database before the others.
    rows.sort_by_key(|&(object, is_held)| (!is_held, catalog.database_of(object) != evaluator.home()));
    let page = request.range.page(&rows, |&(object, _)| {
        let access = |side: &Holdings<'_>| side.viewpoint.access(object.into(), &side.sources(object, request));
        PrivilegeRow {
            object: catalog.name_of(object),
            access: was.iter().map(access).fold(access(&is), |is, was| is.marked_since(was)),
        }
    });
    let kinds: BTreeSet<ObjectKind> = both().flat_map(|side| side.kinds.iter().copied()).collect();
    Ok(PrivilegeList { page, public_rows: is.public_rows, kinds: kinds.into_iter().collect() })
}

impl<'a> Holdings<'a> {
    fn of(evaluator: &'a Evaluator, role: RoleId, database: Option<ObjectId>, request: &ListPrivileges) -> Self {
        let catalog = evaluator.catalog();
        // A role that is yet to be created has what everyone has.
        let viewpoint = Viewpoint::new(
            evaluator,
            if role.index() < catalog.roles.len() { Grantee::Role(role) } else { Grantee::Public },
        );
        let search = Search::new(&request.search);
        let matches = |object: ObjectId, sources: &PrivilegeSources| {
            search.is_empty() || {
                let name = catalog.name_of(object);
                let heading = format!("{} {} {}", name.name, name.kind.noun(), name.database.unwrap_or_default());
                viewpoint.matches(&search, &heading, object.into(), sources)
            }
        };
        let (mut rows, mut kinds, mut public_rows) = (Vec::new(), BTreeSet::new(), 0);
        for batch in evaluator.candidate_batches(viewpoint.reach.as_ref().unwrap_or(&viewpoint.identity)) {
            let mut sources = viewpoint.notable_sources(batch[0]);
            if sources.is_empty() {
                continue;
            }
            let kind = catalog.object(batch[0]).kind;
            let wanted = request.kind.is_none_or(|wanted| wanted == kind)
                && database.is_none_or(|database| catalog.database_of(batch[0]) == Some(database));
            if wanted && sources.public_adds() {
                public_rows += batch.iter().filter(|&&object| matches(object, &sources)).count();
            }
            if !request.include_public {
                sources.drop_public();
            }
            if !sources.is_empty() {
                kinds.insert(kind);
                let listed = batch.iter().filter(|&&object| wanted && matches(object, &sources));
                rows.extend(listed.map(|&object| (object, !sources.held.is_empty())));
            }
        }
        Self { viewpoint, rows, kinds, public_rows }
    }

    /// Whether or not the search matches the object on this side.
    fn sources(&self, object: ObjectId, request: &ListPrivileges) -> PrivilegeSources {
        let mut sources = self.viewpoint.notable_sources(object);
        if !request.include_public {
            sources.drop_public();
        }
        sources
    }
}
