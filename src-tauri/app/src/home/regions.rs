//! Filling the form from a Materialize Cloud app password.

use grantree_remote::cloud::{AppPassword, Client, Region, RegionState, Service};
use secrecy::ExposeSecret;

use super::Home;
use crate::api::{AppError, ErrorCode, FindRegions, FoundRegions, RegionRow, ServerFields, SslMode};

impl Home {
    pub async fn find_regions(&self, request: FindRegions) -> Result<FoundRegions, AppError> {
        let password = self.password_of(request.password)?;
        let password = password.ok_or_else(|| AppError::new(ErrorCode::InvalidInput, "no app password was given"))?;
        let client = Client::new(&Service::of(&self.environment), AppPassword::parse(&password)?)?;
        let user = client.user().await?;
        let mut regions: Vec<_> = client.regions().await?.into_iter().map(|region| row(region, &user)).collect();
        regions.sort_by_key(|region| region.server.is_none());

        let password_token = uuid::Uuid::new_v4().to_string();
        // The server would not overlook a space or a line break copied with it.
        self.pasted.replace(&password_token, Some(password.expose_secret().trim().into()));
        Ok(FoundRegions { user, password_token, regions })
    }
}

fn row(Region { id, state }: Region, user: &str) -> RegionRow {
    let server = match state {
        Ok(RegionState::Ready { host, port }) => Ok(ServerFields {
            host,
            port: port.to_string(),
            database: "materialize".into(),
            user: user.to_owned(),
            ssl_mode: SslMode::VerifyFull,
            ssl_root_cert: "system".into(),
            ..ServerFields::default()
        }),
        Ok(RegionState::Starting) => Err("still starting".to_owned()),
        Ok(RegionState::NotEnabled) => Err("not enabled".to_owned()),
        Err(error) => Err(error.message),
    };
    RegionRow { id, why_not: server.as_ref().err().cloned(), server: server.ok() }
}
