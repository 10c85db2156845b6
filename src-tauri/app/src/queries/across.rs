//! Roles on a saved connection that is not open.

use grantree_core::people::parents;

use crate::api::{AppError, FindOnServer, RoleOnServer, Search};
use crate::home::{Endpoint, Home, blocking};
use crate::server::OpenServer;

pub async fn find_on_server(
    home: &Home,
    endpoint: Endpoint,
    request: FindOnServer,
) -> Result<Vec<RoleOnServer>, AppError> {
    let evaluator = OpenServer::read(endpoint, home.clock(), drop).await?.current();
    blocking(move || {
        let (catalog, search) = (evaluator.catalog(), Search::new(&request.text));
        let is_meant = |&id: &_| match (request.exactly, catalog.role(id)) {
            (true, role) => role.name == request.text,
            (false, role) => !role.system && search.matches(|| format!("{} {}", role.name, role.description())),
        };
        let row = |id| RoleOnServer {
            role: catalog.role(id).name.clone(),
            label: evaluator.label(id),
            can_log_in: catalog.is_user(id),
            superuser: catalog.role(id).attributes.superuser,
            member_of: parents(&evaluator, id).map(|parent| catalog.role(parent).name.clone()).collect(),
            privileges: evaluator.summary(id).privileges,
            description: catalog.role(id).description().to_owned(),
        };
        Ok(catalog.role_ids().filter(is_meant).map(row).collect())
    })
    .await
}
