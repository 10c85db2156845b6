//! Every login that can get at a table or a column, by any means.

use grantree_core::access::Evaluator;
use grantree_core::access::exposure::{Borrowing, Carrier, Described, Means, Rows, Way};
use grantree_core::catalog::{Catalog, Engine, ObjectId, Privilege, Target};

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
    let mut notes = notes(catalog);
    if privilege == Privilege::SELECT {
        notes.extend(copies(evaluator, target.object));
    }
    Ok(Who { page: request.range.page(&ways, |way| row(evaluator, target, way)), logins, notes })
}

fn copies(evaluator: &Evaluator, table: ObjectId) -> Vec<String> {
    let (catalog, (written, is_unread)) = (evaluator.catalog(), evaluator.written_by_triggers(table));
    let name = catalog.sql_name(table);
    let known = written.into_iter().map(|other| {
        format!(
            "a trigger on `{name}` writes to `{}`, whose readers may see copies of the data and are not listed here",
            catalog.sql_name(other)
        )
    });
    let unknown = format!("a trigger on `{name}` cannot be read in full, and may copy the data elsewhere");
    known.chain(is_unread.then_some(unknown)).collect()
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
    let some_columns = match &way.means {
        Means::Uses { exposure, borrowing, .. } if exposure.carrier == Carrier::Itself && asked.column.is_none() => {
            let identity = evaluator.identity(borrowing.map_or(way.login, Borrowing::role).into());
            let mut held = evaluator.held_within(&identity, asked.object);
            held.find(|(_, held)| held.contains(exposure.privilege)).is_some_and(|(on, _)| on.column.is_some())
        }
        _ => false,
    };
    WhoRow { role: evaluator.catalog().role(way.login).name.clone(), how, through, detail, rows, certain, some_columns }
}
