//! The regions, and the SQL address of each that the organisation has enabled.

use futures_util::stream::{self, StreamExt};
use reqwest::Url;
use serde::Deserialize;

use super::client::AT_ONCE;
use super::service::below;
use super::{Client, CloudError};

const SQL_PORT: u16 = 6875;
const MOST_PAGES: usize = 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Region {
    /// `aws/us-east-1`
    pub id: String,
    /// One region's trouble does not hide the others.
    pub state: Result<RegionState, CloudError>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RegionState {
    Ready { host: String, port: u16 },
    Starting,
    NotEnabled,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Listing {
    data: Vec<Listed>,
    next_cursor: Option<String>,
}

#[derive(Deserialize)]
struct Listed {
    id: String,
    url: String,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Details {
    region_info: Option<Addresses>,
    region_state: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Addresses {
    sql_address: String,
    resolvable: bool,
}

impl Client {
    pub async fn regions(&self) -> Result<Vec<Region>, CloudError> {
        const WHAT: &str = "the regions";
        let (mut listed, mut cursor) = (Vec::new(), None::<String>);
        for _ in 0..MOST_PAGES {
            let query = cursor.as_deref().map(|cursor| ("cursor", cursor));
            let url = below(&self.bases.cloud, &["api", "cloud-regions"], query.as_slice());
            let page: Listing = self.get(url, WHAT).await?;
            listed.extend(page.data);
            cursor = page.next_cursor.filter(|cursor| !cursor.is_empty());
            if cursor.is_none() {
                let region = |it: Listed| async move { Region { state: self.state_of(&it).await, id: it.id } };
                return Ok(stream::iter(listed).map(region).buffered(AT_ONCE).collect().await);
            }
        }
        Err(CloudError::unexpected(WHAT).with_detail("the list does not end"))
    }

    async fn state_of(&self, region: &Listed) -> Result<RegionState, CloudError> {
        let what = format!("`{}`", region.id);
        let base = Url::parse(&region.url).map_err(|_| CloudError::unexpected(&what))?;
        let details: Option<Details> = self.get(below(&base, &["api", "region"], &[]), &what).await?;
        let Details { region_info, region_state } = details.unwrap_or_default();
        match region_info {
            Some(Addresses { sql_address, resolvable: true }) => {
                let (host, port) = match sql_address.split_once(':') {
                    Some((host, port)) => (host, port.parse().ok()),
                    None => (sql_address.as_str(), Some(SQL_PORT)),
                };
                let is_name = !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c));
                let port = port.filter(|_| is_name).ok_or_else(|| CloudError::unexpected(&what))?;
                Ok(RegionState::Ready { host: host.to_owned(), port })
            }
            Some(_) => Ok(RegionState::Starting),
            None if region_state.as_deref() == Some("enablement-pending") => Ok(RegionState::Starting),
            None => Ok(RegionState::NotEnabled),
        }
    }
}
