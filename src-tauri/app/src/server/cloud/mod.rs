//! What Materialize Cloud adds to a session. Nothing else waits for it, and nothing else fails with it.

mod marks;

use std::sync::{self, Arc};
use std::time::Duration;

use grantree_core::catalog::{Catalog, Engine};
use grantree_remote::cloud::{AppPassword, Client, Organisation, Service};
use grantree_remote::connect::Connector;
use jiff::Timestamp;
use tokio::sync::Mutex;

use self::marks::Marks;
pub(crate) use self::marks::Outsiders;
use super::OpenServer;
use crate::api::{AppError, CloudStatus, ErrorCode, SessionEvent};
use crate::home::locked;

const INTERVAL: Duration = Duration::from_secs(10 * 60);
const INTERVAL_WHEN_UNREACHABLE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(crate) struct Cloud {
    /// Locked during a reading, so that an older one never replaces a newer.
    client: Mutex<Option<Client>>,
    state: sync::Mutex<State>,
}

#[derive(Default)]
struct State {
    latest: Option<(Arc<Organisation>, Timestamp)>,
    failure: Option<AppError>,
    marks: Marks,
}

impl Cloud {
    /// A catalog fresh from the server, with what only the organisation knows about its roles.
    pub fn marked(&self, mut catalog: Catalog) -> Catalog {
        let mut state = locked(&self.state);
        if let Some((organisation, _)) = &state.latest {
            state.marks = Marks::put(&mut catalog, organisation);
        }
        catalog
    }

    pub fn marked_again(&self, marked: &Catalog) -> Catalog {
        let mut catalog = marked.clone();
        locked(&self.state).marks.lift(&mut catalog);
        self.marked(catalog)
    }

    pub fn organisation(&self) -> Option<Arc<Organisation>> {
        locked(&self.state).latest.as_ref().map(|(organisation, _)| Arc::clone(organisation))
    }
}

impl OpenServer {
    /// `None` unless the user has asked for the API, and the server is Materialize.
    fn cloud_service(&self) -> Option<(&Connector, &Service)> {
        let connector = &self.endpoint().ok()?.connector;
        let is_materialize = self.current().catalog().server.engine == Engine::Materialize;
        connector.cloud().filter(|_| is_materialize).map(|service| (connector, service))
    }

    /// Reads the organisation if the connection asks for that, and returns what went wrong, in whole or in part.
    pub async fn read_cloud(&self) -> Option<AppError> {
        let (connector, service) = self.cloud_service()?;
        let mut kept = self.cloud.client.lock().await;
        let reading = async {
            let client = match kept.take() {
                Some(client) => client,
                None => self.new_client(connector, service).await?,
            };
            // A client that fails is not kept, since the password's source may have a new one by the next time.
            let organisation = client.organisation().await?;
            *kept = Some(client);
            locked(&self.cloud.state).latest = Some((Arc::new(organisation), self.now()));
            self.mark_again().await
        };
        let failure = connector.patience().announce("Materialize Cloud’s API", Box::pin(reading)).await.err();
        locked(&self.cloud.state).failure = failure;
        self.announce(SessionEvent::Changed);
        self.cloud_status().ok()??.problem
    }

    async fn new_client(&self, connector: &Connector, service: &Service) -> Result<Client, AppError> {
        let password = connector.password().await?.ok_or_else(|| {
            AppError::new(ErrorCode::InvalidInput, "the connection has no app password to ask Materialize Cloud with")
        })?;
        let client = Client::new(service, AppPassword::parse(&password)?)?;
        // Cloud lets an app password in only as its owner. A server that did otherwise is not the organisation's.
        let (owner, signed_in_as) = (client.user().await?, self.current().catalog().server.signed_in_as.clone());
        if owner.to_lowercase() != signed_in_as.to_lowercase() {
            let message = format!("the app password belongs to `{owner}`, but the server’s user is `{signed_in_as}`");
            return Err(AppError::new(ErrorCode::InvalidInput, message)
                .with_help("If this server is not in Materialize Cloud, turn Cloud off for the connection."));
        }
        Ok(client)
    }

    pub(crate) fn awaits_cloud(&self) -> bool {
        matches!(self.cloud_status(), Ok(Some(CloudStatus { read_at: None, failed: false, .. })))
    }

    pub fn cloud_status(&self) -> Result<Option<CloudStatus>, AppError> {
        Ok(self.cloud_service().map(|_| {
            let State { latest, failure, .. } = &*locked(&self.cloud.state);
            let organisation = latest.as_ref().map(|(organisation, _)| organisation);
            CloudStatus {
                read_at: latest.as_ref().map(|(_, time)| format!("{time:.0}")),
                accounts: organisation.map_or(0, |organisation| organisation.accounts.len()),
                problem: failure.clone().or_else(|| organisation?.gap.clone().map(AppError::from)),
                failed: failure.is_some(),
            }
        }))
    }
}

pub(crate) async fn follow_cloud(server: Arc<OpenServer>) {
    let failure = || locked(&server.cloud.state).failure.as_ref().map(|failure| failure.code);
    while server.cloud_service().is_some() {
        // A refused password is not sent again unasked.
        if !matches!(failure(), Some(ErrorCode::InvalidInput | ErrorCode::WrongPassword)) {
            server.read_cloud().await;
        }
        let is_unreachable = failure() == Some(ErrorCode::Unreachable);
        tokio::time::sleep(if is_unreachable { INTERVAL_WHEN_UNREACHABLE } else { INTERVAL }).await;
    }
}
