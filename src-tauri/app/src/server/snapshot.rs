//! Writing what a session has open as a snapshot.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use grantree_core::catalog::{Catalog, Detail};
use grantree_store::snapshot::{self, Provenance};

use super::{OpenServer, Origin};
use crate::api::{AppError, ExportSnapshot};
use crate::home::files;

impl OpenServer {
    /// Of the catalog as it was last read.
    pub fn export_snapshot(&self, request: &ExportSnapshot) -> Result<(), AppError> {
        let is_packed = request.path.to_lowercase().ends_with(".gz");
        files::write_with(request.path.as_ref(), |file| {
            self.write_catalog(self.current().catalog(), request.include_host, is_packed, file)
        })
    }

    pub fn write_snapshot(&self, include_host: bool, out: &mut dyn Write) -> io::Result<()> {
        self.write_catalog(self.current().catalog(), include_host, false, out)
    }

    pub(super) fn write_catalog(
        &self,
        catalog: &Catalog,
        include_host: bool,
        is_packed: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut provenance = self.provenance();
        let hidden = provenance.address.take_if(|_| !include_host);
        let catalog = hidden.map_or(Cow::Borrowed(catalog), |address| without_host(catalog, &address));
        if is_packed {
            snapshot::write_gzipped(&catalog, &provenance, out)
        } else {
            snapshot::write(&catalog, &provenance, out)
        }
    }

    /// A copy of a snapshot is no newer than its original.
    fn provenance(&self) -> Provenance {
        let program = Some(format!("Grantree {}", env!("CARGO_PKG_VERSION")));
        match &self.origin {
            Origin::Server(endpoint) => Provenance {
                taken_at: Some(self.now()),
                taken_by: whoami::username().ok(),
                program,
                // People name connections after their hosts.
                connection: endpoint
                    .connection_id
                    .as_ref()
                    .map(|_| endpoint.name.clone())
                    .filter(|name| !hosts(&endpoint.connector.address()).any(|host| name.contains(host))),
                address: Some(endpoint.connector.address()),
            },
            Origin::Snapshot(info) => Provenance {
                taken_at: info.taken_at.as_ref().and_then(|time| time.parse().ok()),
                taken_by: info.taken_by.clone(),
                program,
                connection: info.connection.clone(),
                address: info.address.clone(),
            },
        }
    }
}

/// `db.example` and `10.0.0.1` of `db.example:5432 at 10.0.0.1`.
fn hosts(address: &str) -> impl Iterator<Item = &str> {
    let (server, number) =
        address.split_once(" at ").map_or((address, None), |(server, number)| (server, Some(number)));
    let host = server.rsplit_once(':').map_or(server, |(host, _)| host).trim_matches(['[', ']']);
    std::iter::once(host).chain(number).filter(|host| !host.is_empty())
}

/// Why a database could not be reached may name the host.
fn without_host<'a>(catalog: &'a Catalog, address: &str) -> Cow<'a, Catalog> {
    let mut scrubbed = Cow::Borrowed(catalog);
    for id in catalog.object_ids() {
        if catalog.unread_reason(id).is_some_and(|reason| hosts(address).any(|host| reason.contains(host)))
            && let Detail::Database(database) = &mut scrubbed.to_mut().objects[id.index()].detail
        {
            Arc::make_mut(database).unread = Some("the connection to it failed".to_owned());
        }
    }
    scrubbed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_split_into_its_hosts() {
        let split = |address| hosts(address).collect::<Vec<_>>();
        assert_eq!(split("db.example:5432 at 10.0.0.1"), ["db.example", "10.0.0.1"]);
        assert_eq!(split("[::1]:5432"), ["::1"]);
        assert_eq!(split("/run/postgresql:5432"), ["/run/postgresql"]);
    }
}
