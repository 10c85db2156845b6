//! Every login that can get at a table or a column, by any means.

use grantree_core::access::exposure::{Borrowing, Carrier, Exposure, Means, Rows, Way};
use grantree_core::access::{Basis, Evaluator};
use grantree_core::catalog::{Catalog, Engine, Grantee, RoleId, Target};
use grantree_core::sentence;
use grantree_core::sentence::Sentence;

use super::lookup;
use crate::api::{AppError, How, ListWho, RowShare, Search, Who, WhoRow};

struct About<'a> {
    catalog: &'a Catalog,
}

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
    let (catalog, about) = (evaluator.catalog(), About { catalog: evaluator.catalog() });
    let name = |role: RoleId| catalog.role(role).name.clone();
    let (how, through, detail) = match &way.means {
        Means::Replication(role) if *role == way.login => (
            How::Replication,
            String::new(),
            sentence!(about, "Has REPLICATION, so it can copy the server's files or decode its changes"),
        ),
        Means::Replication(role) => (
            How::Replication,
            name(*role),
            sentence!(about, "Can decode the server's changes as ", *role, ", which has REPLICATION"),
        ),
        Means::Escalation(role, path) => {
            (How::Escalation, role.map(name).unwrap_or_default(), sentence!(about, "Can ", path.clone()))
        }
        Means::Uses { exposure, columns, borrowing } => {
            used(evaluator, asked, way.login, (exposure, columns), *borrowing)
        }
    };
    let rows = match way.rows {
        Rows::All => RowShare::All,
        Rows::Some => RowShare::Some,
        Rows::None => RowShare::None,
    };
    let certain = !matches!(&way.means, Means::Uses { exposure, .. } if !exposure.certain);
    WhoRow { role: name(way.login), how, through, detail, rows, certain }
}

fn used(
    evaluator: &Evaluator,
    asked: Target,
    login: RoleId,
    (exposure, columns): (&Exposure, &[u16]),
    borrowing: Option<Borrowing>,
) -> (How, String, Sentence) {
    let (catalog, about) = (evaluator.catalog(), About { catalog: evaluator.catalog() });
    let (object, privilege) = (exposure.target.object, exposure.privilege);
    let named: Vec<Target> = columns.iter().map(|&column| Target::column(object, column.into())).collect();
    let is_part = !named.is_empty() && named.len() < catalog.object(object).columns().len();
    let what = if is_part { sentence!(about, &named[..]) } else { sentence!(about, object) };
    let owner = exposure.as_role.map(|role| sentence!(about, " as ", role)).unwrap_or_default();
    let (how, way) = match exposure.carrier {
        Carrier::Itself => (How::Holds, Sentence::default()),
        Carrier::Parent => (How::Parent, sentence!(about, ", which covers its rows")),
        Carrier::Partition => (How::Partition, sentence!(about, ", which has some of its rows")),
        Carrier::View if exposure.certain => (How::View, sentence!(about, ", which reaches it", owner)),
        Carrier::View => (How::View, sentence!(about, ", which may show it", owner)),
        Carrier::MaterializedView if exposure.certain => {
            (How::MaterializedView, sentence!(about, ", which keeps a copy"))
        }
        Carrier::MaterializedView => (How::MaterializedView, sentence!(about, ", which may keep a copy")),
        Carrier::Function if exposure.certain => (How::Function, sentence!(about, ", which uses it", owner)),
        Carrier::Function => {
            (How::Function, sentence!(about, ", which runs", owner, " and whose body cannot be read in full"))
        }
        Carrier::Trigger => (How::Trigger, sentence!(about, ", whose trigger writes it", owner)),
        Carrier::ForeignKey => (How::ForeignKey, sentence!(about, ", which a foreign key passes on")),
    };
    let has = sentence!(about, format!("{privilege} on "), what, way);
    let is_direct = exposure.carrier == Carrier::Itself;
    let Some(borrowing) = borrowing else {
        let (holder, source) = source(
            evaluator,
            login,
            exposure,
            if is_direct { asked } else { named.first().copied().unwrap_or(object.into()) },
        );
        return (how, if is_direct { holder } else { catalog.sql_name(object) }, sentence!(about, "Has ", has, source));
    };
    let (own, step) = match borrowing {
        Borrowing::SetRole(role) => (How::SetRole, sentence!(about, "Can SET ROLE to ", role)),
        Borrowing::Admin(role) => (How::GrantsItself, sentence!(about, "Can come to ", role, " by an ADMIN option")),
        Borrowing::CreateRole(role) => {
            (How::GrantsItself, sentence!(about, "Can grant itself ", role, " with CREATEROLE"))
        }
        Borrowing::Definer(role, routine) => {
            (How::Escalation, sentence!(about, "Can make ", routine, " run its code as ", role))
        }
    };
    let through = if is_direct { catalog.role(borrowing.role()).name.clone() } else { catalog.sql_name(object) };
    (if is_direct { own } else { how }, through, sentence!(about, step, ", and so has ", has))
}

/// The nearest holder by name, and in words.
fn source(evaluator: &Evaluator, login: RoleId, exposure: &Exposure, target: Target) -> (String, Sentence) {
    let (catalog, about) = (evaluator.catalog(), About { catalog: evaluator.catalog() });
    let identity = evaluator.identity(login.into());
    let sources = evaluator.sources_within(&identity, target.object).filter(|source| {
        source.privileges.contains(exposure.privilege)
            && (target.column.is_none() || source.on.column.is_none() || source.on == target)
    });
    let distance =
        |holder: Grantee| identity.roles().iter().position(|&role| holder == role.into()).unwrap_or(usize::MAX);
    let Some(source) = sources.min_by_key(|source| (source.on.column.is_some(), distance(source.holder))) else {
        let owner = catalog.object(target.object).owner;
        return (catalog.role(owner).name.clone(), sentence!(about, ", or with the owner's rights can grant it"));
    };
    let part = if source.on.column.is_some() && target.column.is_none() { ", for some columns" } else { "" };
    match (source.holder, source.basis) {
        (_, Basis::Superuser) => (String::new(), sentence!(about, ", as a superuser")),
        (holder, Basis::Ownership) if holder == login.into() => (String::new(), sentence!(about, ", as its owner")),
        (holder, _) if holder == login.into() => (String::new(), sentence!(about, part)),
        (holder, _) => (
            catalog.grantee_key(holder).unwrap_or_else(|| "public".to_owned()),
            sentence!(about, part, ", from ", holder),
        ),
    }
}
