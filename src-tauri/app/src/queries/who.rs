//! Every login that can get at a table or a column, by any means.

use grantree_core::access::Evaluator;
use grantree_core::access::exposure::{Described, Means, Rows, Way};
use grantree_core::catalog::{Catalog, Engine, Target};

use super::lookup;
use crate::api::{AppError, ListWho, RowShare, Search, Who, WhoRow};

pub fn list_who(evaluator: &Evaluator, request: ListWho) -> Result<Who, AppError> {
    let (catalog, target) = (evaluator.catalog(), evaluator.find(&request.object)?);
    let privilege = lookup::privilege(evaluator, &request.privilege, catalog.kind_of(target))?;
    let (mut ways, search) = (evaluator.who(privilege, target), Search::new(&request.search));
    ways.retain(|way| {
        search.matches(|| {
            let row = row(evaluator, target, way);
            format!("{} {} {}", row.role, row.how.slug(), row.detail)
        })
    });
    ways.sort_by_key(|way| &catalog.role(way.login).name);
    let logins = ways.chunk_by(|a, b| a.login == b.login).count();
    Ok(Who { page: request.range.page(&ways, |way| row(evaluator, target, way)), logins, notes: notes(catalog) })
}

fn notes(catalog: &Catalog) -> Vec<String> {
    let is_materialize = catalog.server.engine == Engine::Materialize;
    let notes = [
        (
            catalog.lacks_definitions(),
            "a snapshot of format 1 holds no function bodies, triggers or keys, nor which columns a view shows: every \
             view and SECURITY DEFINER function that may lead here is listed, and triggers and keys are not",
        ),
        (is_materialize, "Materialize has no column privileges, and what a sink sends elsewhere is not followed"),
        (
            catalog.roles.iter().any(|role| role.superuser_unknown),
            "whether some users are superusers is decided outside the server, and they are listed by their grants alone",
        ),
    ];
    notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned()).collect()
}

fn row(evaluator: &Evaluator, asked: Target, way: &Way) -> WhoRow {
    let Described { how, through, detail } = way.describe(evaluator, asked);
    let rows = match way.rows {
        Rows::All => RowShare::All,
        Rows::Some => RowShare::Some,
        Rows::None => RowShare::None,
    };
    let certain = !matches!(&way.means, Means::Uses { exposure, .. } if !exposure.certain);
    WhoRow { role: evaluator.catalog().role(way.login).name.clone(), how, through, detail, rows, certain }
}
