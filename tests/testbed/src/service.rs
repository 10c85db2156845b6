//! A server that passes for a managed one, by a module that is compiled against it. It takes PostgreSQL 16 or newer.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::account::Account;
use crate::install::Installation;
use crate::programs::output_of;
use crate::{Server, ServerBuilder};

impl Server {
    /// With `marker` in `pg_settings`. The settings `service.hides_passwords` and `service.grants_as_superuser` add
    /// what RDS does, and `service.wants_typed_passwords` what Neon does. Members of the role in `service.elevates`
    /// alter roles, grant privileges and write policies as a superuser.
    pub fn like_service(major: u32, marker: &str, value: &str) -> Result<ServerBuilder> {
        let pg_config = Installation::ensure(major, Account::find()?)?.program("pg_config");
        let headers = output_of(Command::new(pg_config).arg("--includedir-server"))?;
        let scratch = tempfile::tempdir()?;
        let (source, module) = (scratch.path().join("service.c"), scratch.path().join("service.so"));
        fs::write(&source, include_str!("service.c"))?;
        let includes = [format!("-I{}", headers.trim()), format!("-I{}/..", headers.trim())];
        output_of(
            Command::new("cc")
                .args(["-shared", "-fPIC", "-D_GNU_SOURCE"])
                .args(includes)
                .arg(source)
                .arg("-o")
                .arg(&module),
        )?;
        // A name with a slash is looked for from the data directory.
        let settings = format!(
            "shared_preload_libraries = 'base/service.so'\nservice.marker = '{marker}'\nservice.marker_value = '{value}'"
        );
        Ok(Self::builder(major).file("base/service.so", fs::read(module)?).conf(&settings))
    }
}
