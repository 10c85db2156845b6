//! Writing what a session has open as a snapshot.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use grantree_core::catalog::{Catalog, Database, Detail};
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
        let catalog = if hidden.is_some() { self.without_host(catalog) } else { Cow::Borrowed(catalog) };
        if is_packed {
            snapshot::write_gzipped(&catalog, &provenance, out)
        } else {
            snapshot::write(&catalog, &provenance, out)
        }
    }

    /// A snapshot keeps its address as one text, so its hosts are not known, and any text may name one.
    fn may_name_host(&self, text: &str) -> bool {
        let (Ok(endpoint), text) = (self.endpoint(), text.to_lowercase()) else { return true };
        endpoint.connector.hosts().any(|host| text.contains(&host.to_lowercase()))
    }

    /// Why a database could not be reached may name the host.
    fn without_host<'a>(&self, catalog: &'a Catalog) -> Cow<'a, Catalog> {
        let mut scrubbed = Cow::Borrowed(catalog);
        for id in catalog.object_ids() {
            if let Detail::Database(database) = &catalog.object(id).detail
                && database.accepts_connections
                && database.unread.as_ref().is_some_and(|reason| self.may_name_host(reason))
            {
                let unread = Some("the connection to it failed".to_owned());
                scrubbed.to_mut().objects[id.index()].detail =
                    Detail::Database(Arc::new(Database { unread, ..Database::clone(database) }));
            }
        }
        scrubbed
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
                    .filter(|name| !self.may_name_host(name)),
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
