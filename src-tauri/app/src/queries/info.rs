use grantree_core::access::Evaluator;
use grantree_core::catalog::Label;
use grantree_core::change;
use grantree_core::words::capitalised;

use crate::api::{AppError, Counts, DatabaseInfo, KindInfo, SessionInfo};
use crate::server::{OpenServer, Origin};

pub fn session_info(server: &OpenServer, evaluator: &Evaluator) -> Result<SessionInfo, AppError> {
    let (catalog, endpoint) = (evaluator.catalog(), server.endpoint().ok());
    let (name, address) = match &server.origin {
        Origin::Server(endpoint) => (endpoint.name.clone(), endpoint.connector.address()),
        Origin::Snapshot(snapshot) => (snapshot.name.clone(), snapshot.address.clone().unwrap_or_default()),
    };
    let about = &catalog.server;
    let labelled = |label: Label| {
        catalog.role_ids().filter(|&role| evaluator.label(role) == label && !catalog.role(role).dropped).count()
    };
    let databases = evaluator.databases().iter().map(|&id| DatabaseInfo {
        name: catalog.object(id).name.to_string(),
        unread: catalog.unread_reason(id).map(str::to_owned),
        system: catalog.object(id).system,
    });
    let kinds = evaluator.rules().kinds.iter().map(|rule| KindInfo {
        kind: rule.kind,
        label: capitalised(&rule.kind.noun()),
        privileges: rule.meaningful.into(),
        in_database: !rule.kind.is_shared(),
        in_schema: rule.kind.lives_in_schema(),
    });
    Ok(SessionInfo {
        connection_id: endpoint.and_then(|endpoint| endpoint.connection_id.clone()),
        name,
        address,
        colour: endpoint.and_then(|endpoint| endpoint.colour),
        production: endpoint.is_some_and(|endpoint| endpoint.production),
        read_only: endpoint.is_some_and(|endpoint| endpoint.read_only),
        server: format!(
            "{} {}.{}",
            catalog.service().map_or(about.engine.name(), |it| it.spec.name),
            about.major,
            about.minor
        ),
        signed_in_as: about.signed_in_as.clone(),
        admission: server.admission(),
        rights: own_rights(&server.current()),
        reads_team_trail: server.reads_team_trail(),
        next_expiry: server
            .current()
            .catalog()
            .running_expiries()
            .iter()
            .map(|timer| timer.until)
            .min()
            .map(|time| time.to_string()),
        home_database: about.home_database.clone(),
        databases: databases.collect(),
        kinds: kinds.collect(),
        capabilities: evaluator.rules().offers.clone(),
        caution: about.caution(),
        membership_options: evaluator.rules().membership_options,
        cannot_create_roles: server.cannot_write().or_else(|| change::may_create_roles(evaluator).err()),
        cannot_write: server.cannot_write(),
        snapshot: server.snapshot().cloned(),
        counts: Counts {
            users: labelled(Label::User),
            groups: labelled(Label::Group),
            roles: labelled(Label::Role),
            system_roles: labelled(Label::System),
            timed: catalog.running_expiries().len(),
            objects: catalog.objects.iter().filter(|object| !object.system).count(),
            policies: catalog
                .objects
                .iter()
                .flat_map(|object| object.row_security())
                .map(|security| security.policies.len())
                .sum(),
        },
    })
}

fn own_rights(evaluator: &Evaluator) -> Vec<String> {
    let Some(me) = evaluator.signed_in() else { return Vec::new() };
    let connects = evaluator.catalog().is_user(me);
    let rights = [("admin", evaluator.is_admin(me)), ("viewer", evaluator.is_viewer(me)), ("connector", connects)];
    rights.into_iter().filter(|&(_, has)| has).map(|(name, _)| name.to_owned()).collect()
}
