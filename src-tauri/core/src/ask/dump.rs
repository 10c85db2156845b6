//! What pg_dump needs: it locks and copies every table, and reads every sequence and large object.

use crate::access::walk::{Context, Touch, Walk};
use crate::access::{Doubt, Evaluator, Obstacle, Purpose, SessionState, Verdict};
use crate::catalog::{Engine, ObjectKind, Privilege};

pub(super) fn verdict(evaluator: &Evaluator, session: SessionState) -> Verdict {
    let (catalog, database, user) = (evaluator.catalog(), session.database, session.user);
    let (context, identity) = (Context::new(session, Purpose::Dump), evaluator.identity(user));
    let mut walk = Walk::new(evaluator, Some(&identity));
    let Some(database) = database.filter(|_| catalog.server.engine == Engine::PostgreSql) else {
        walk.doubt(&context, Doubt::NotOnMaterialize);
        return walk.finish();
    };
    walk.connect(&context, database);
    let definition = catalog.definitions().and_then(|all| all.databases.get(&database));
    let schemas = evaluator.children(Some(database)).iter().filter(|&&schema| !catalog.object(schema).system);
    for &id in schemas.flat_map(|&schema| evaluator.children(Some(schema))) {
        let object = catalog.object(id);
        let is_dumped = matches!(object.kind, ObjectKind::Table | ObjectKind::PartitionedTable | ObjectKind::Sequence);
        if !is_dumped || definition.is_some_and(|it| it.of_extensions.contains(&id)) {
            continue;
        }
        object.parent.into_iter().for_each(|schema| walk.enter_schema(&context, schema));
        // A database has too many tables to list those that are in order.
        if !evaluator.held(&identity, id).contains(Privilege::SELECT) {
            walk.require(&Touch::new(&context, Privilege::SELECT, id));
        }
        // It turns `row_security` off, so as not to dump only some of the rows.
        if object.kind == ObjectKind::Table && evaluator.exemption(&identity, id).is_none() {
            walk.refuse(&context, Obstacle::RowSecurityOff(user, id));
        }
    }
    if identity.superuser().is_none() {
        walk.large_object(&context, None, Some(Privilege::SELECT));
    }
    walk.finish()
}
