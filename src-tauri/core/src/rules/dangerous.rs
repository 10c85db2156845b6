//! The grants on built-in functions, catalogs and parameters that give the server away.

use super::Power;
use crate::catalog::{Catalog, Detail, ObjectId, ObjectKind, Privilege, Privileges, Target};

/// What holding one of those grants allows.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Danger {
    /// The power that it amounts to.
    pub power: Power,
    /// Follows `ann can`.
    pub gain: &'static str,
    /// A sentence that stands alone.
    pub effect: &'static str,
}

static READS_FILES: Danger = Danger {
    power: Power::ReadFiles,
    gain: "read the server's files",
    effect: "Reads the server's files, its tables and password hashes too",
};
static WRITES_FILES: Danger = Danger {
    power: Power::WriteFiles,
    gain: "write the server's files",
    effect: "Writes the server's files, its settings too",
};
static READS_HASHES: Danger = Danger {
    power: Power::ReadFiles,
    gain: "read every role's password hash",
    effect: "Reads the superusers' password hashes: an MD5 hash is enough to sign in, and others can be guessed offline",
};
static READS_SAMPLES: Danger = Danger {
    power: Power::ReadFiles,
    gain: "read samples of every column",
    effect: "Reads values from every analysed table, password hashes among them",
};
static WRITES_CATALOG: Danger = Danger {
    power: Power::Superuser,
    gain: "write to a system catalog",
    effect: "Changes the catalog directly, past the checks of ALTER and GRANT",
};
static SHADOWS_BUILT_INS: Danger = Danger {
    power: Power::Superuser,
    gain: "have a superuser run its code",
    effect: "Its functions can take the place of built-in ones in a superuser's statements",
};
static SIGNS_IN_AS_ANYONE: Danger = Danger {
    power: Power::Superuser,
    gain: "sign in as a superuser",
    effect: "Connects from the server itself with no password, as any role that pg_hba.conf trusts there",
};
static CHOOSES_WHO_SIGNS_IN: Danger = Danger {
    power: Power::Superuser,
    gain: "choose who signs in as a superuser",
    effect: "Chooses the file that says who may sign in, from the server's next start",
};
static SETS_COMMAND: Danger = Danger {
    power: Power::RunPrograms,
    gain: "run programs on the server",
    effect: "Sets a command that the server runs as its own account, once the settings are read again",
};
static LOADS_LIBRARY: Danger = Danger {
    power: Power::RunPrograms,
    gain: "load code into the server",
    effect: "Chooses files that the server loads as code",
};
static PLACES_FILE: Danger = Danger {
    power: Power::WriteFiles,
    gain: "write the server's files",
    effect: "Has the server write over a file of its choice, once the settings are read again",
};
static WRITES_UNTRUSTED_CODE: Danger = Danger {
    power: Power::RunPrograms,
    gain: "run unchecked code in the server",
    effect: "Writes functions that no privilege limits, in a language that was marked as trusted",
};

fn of_function(name: &str, arguments: &str) -> Option<&'static Danger> {
    match name {
        "pg_read_file" | "pg_read_binary_file" | "lo_import" => Some(&READS_FILES),
        // Those from adminpack. Its shorter pg_file_rename is open to all, and only calls the longer one.
        "lo_export" | "pg_file_write" | "pg_file_unlink" => Some(&WRITES_FILES),
        "pg_file_rename" if arguments == "text,text,text" => Some(&WRITES_FILES),
        _ => None,
    }
}

/// With the column that matters.
fn of_relation(name: &str) -> Option<(&'static Danger, &'static [&'static str])> {
    match name {
        "pg_authid" => Some((&READS_HASHES, &["rolpassword"])),
        "pg_shadow" => Some((&READS_HASHES, &["passwd"])),
        "pg_statistic" => {
            Some((&READS_SAMPLES, &["stavalues1", "stavalues2", "stavalues3", "stavalues4", "stavalues5"]))
        }
        _ => None,
    }
}

fn of_parameter(name: &str) -> Option<(&'static Danger, Privileges)> {
    let alter_system = Privilege::ALTER_SYSTEM.into();
    Some(match name {
        "archive_command"
        | "archive_cleanup_command"
        | "recovery_end_command"
        | "restore_command"
        | "ssl_passphrase_command" => (&SETS_COMMAND, alter_system),
        "archive_library" | "jit_provider" | "oauth_validator_libraries" | "shared_preload_libraries" => {
            (&LOADS_LIBRARY, alter_system)
        }
        "dynamic_library_path" | "extension_control_path" | "session_preload_libraries" => {
            (&LOADS_LIBRARY, Privileges::of(&[Privilege::SET, Privilege::ALTER_SYSTEM]))
        }
        "external_pid_file" | "log_directory" | "log_filename" => (&PLACES_FILE, alter_system),
        "hba_file" | "ident_file" => (&CHOOSES_WHO_SIGNS_IN, alter_system),
        "search_path" => (&SHADOWS_BUILT_INS, alter_system),
        _ => return None,
    })
}

const UNTRUSTED_LANGUAGES: [&str; 7] = ["c", "internal", "plperlu", "plpython2u", "plpython3u", "plpythonu", "pltclu"];

/// The privileges on `id` and its columns that are dangerous to hold. It is empty for nearly every object.
pub(crate) fn dangers_of(catalog: &Catalog, id: ObjectId) -> Vec<(Target, Privileges, &'static Danger)> {
    let object = catalog.object(id);
    let whole = |privileges: Privilege, danger| vec![(id.into(), privileges.into(), danger)];
    let is_built_in = || object.system && object.parent.is_some_and(|id| &*catalog.object(id).name == "pg_catalog");
    match (&object.detail, object.kind) {
        (Detail::Routine(routine), _) if routine.security_definer && &*object.name == "dblink_connect_u" => {
            whole(Privilege::EXECUTE, &SIGNS_IN_AS_ANYONE)
        }
        (Detail::Routine(routine), _) if object.system => of_function(&object.name, &routine.arguments)
            .filter(|_| is_built_in())
            .map_or_else(Vec::new, |danger| whole(Privilege::EXECUTE, danger)),
        (Detail::Relation(relation), kind) if is_built_in() => {
            let mut dangers = Vec::new();
            if let Some((danger, names)) = of_relation(&object.name) {
                let columns = (0..).zip(&relation.columns).filter(|(_, column)| names.contains(&&*column.name));
                dangers.extend(columns.map(|(at, _)| (Target::column(id, at), Privilege::SELECT.into(), danger)));
            }
            // The server ignores a grant to write to a whole catalog, but honours one on a column.
            let writes = Privileges::of(&[Privilege::INSERT, Privilege::UPDATE]);
            let columns = object.granted_columns().filter(|_| kind == ObjectKind::Table);
            dangers.extend(columns.map(|at| (Target::column(id, at), writes, &WRITES_CATALOG)));
            dangers
        }
        (_, ObjectKind::Parameter) => {
            Vec::from_iter(of_parameter(&object.name).map(|(danger, privileges)| (id.into(), privileges, danger)))
        }
        (_, ObjectKind::Schema) if &*object.name == "pg_catalog" => whole(Privilege::CREATE, &SHADOWS_BUILT_INS),
        (Detail::None, ObjectKind::Language) if UNTRUSTED_LANGUAGES.contains(&&*object.name) => {
            whole(Privilege::USAGE, &WRITES_UNTRUSTED_CODE)
        }
        _ => Vec::new(),
    }
}
