//! The checks that PostgreSQL's own functions, parameters and extensions make, beyond their grants.

use crate::words::is_among;

use crate::catalog::Privilege;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BuiltIn {
    Sequence {
        privilege: Privilege,
        or: Option<Privilege>,
    },
    /// With no privilege, it takes the owner's rights.
    LargeObject(Option<Privilege>),
    Parameter {
        sets: bool,
    },
    CreatesLargeObject,
    RunsSql,
    /// They turn on its arguments, or on what it finds.
    OwnChecks,
}

const OWN_CHECKS: &str = "pg_cancel_backend pg_terminate_backend pg_database_size pg_tablespace_size pg_read_file \
    pg_read_binary_file pg_stat_file pg_ls_dir lo_import lo_export lastval pg_sequence_last_value pg_get_sequence_data \
    pg_sequence_parameters pg_nextoid pg_import_system_collations pg_stop_making_pinned_objects currtid2 \
    brin_summarize_range brin_summarize_new_values brin_desummarize_range gin_clean_pending_list \
    pg_drop_replication_slot pg_replication_slot_advance pg_sync_replication_slots pg_restore_relation_stats \
    pg_restore_attribute_stats pg_clear_relation_stats pg_clear_attribute_stats";

pub(crate) fn built_in(function: &str) -> Option<BuiltIn> {
    let is_about_slots = function.starts_with("pg_logical_slot_") || function.ends_with("al_replication_slot");
    Some(match function {
        "nextval" => BuiltIn::Sequence { privilege: Privilege::USAGE, or: Some(Privilege::UPDATE) },
        "currval" => BuiltIn::Sequence { privilege: Privilege::SELECT, or: Some(Privilege::USAGE) },
        "setval" => BuiltIn::Sequence { privilege: Privilege::UPDATE, or: None },
        "lo_get" | "lo_open" => BuiltIn::LargeObject(Some(Privilege::SELECT)),
        "lo_put" => BuiltIn::LargeObject(Some(Privilege::UPDATE)),
        "lo_unlink" => BuiltIn::LargeObject(None),
        "lo_create" | "lo_creat" | "lo_from_bytea" => BuiltIn::CreatesLargeObject,
        "set_config" => BuiltIn::Parameter { sets: true },
        "current_setting" => BuiltIn::Parameter { sets: false },
        "ts_stat" | "ts_rewrite" => BuiltIn::RunsSql,
        _ if function.contains("_to_xml") => BuiltIn::RunsSql,
        _ if is_about_slots || is_among(OWN_CHECKS, function) => BuiltIn::OwnChecks,
        _ => return None,
    })
}

/// For PostgreSQL 14, whose catalog lists no parameters: the usual ones that anyone may set.
pub(crate) fn anyone_may_set(parameter: &str) -> bool {
    const USUAL: &str = "application_name client_encoding client_min_messages check_function_bodies datestyle \
        default_table_access_method default_tablespace default_transaction_isolation default_transaction_read_only \
        default_with_oids extra_float_digits idle_in_transaction_session_timeout idle_session_timeout intervalstyle jit \
        lock_timeout maintenance_work_mem max_parallel_workers_per_gather random_page_cost row_security search_path \
        standard_conforming_strings statement_timeout synchronous_commit timezone transaction_isolation \
        transaction_read_only work_mem xmloption";
    is_among(USUAL, parameter) || parameter.starts_with("enable_")
}

/// Whether it may take `pg_read_all_settings` to see it.
pub(crate) fn may_be_hidden(parameter: &str) -> bool {
    const NAMES: &str = "primary_conninfo krb_server_keyfile jit_provider dynamic_library_path extension_control_path \
        log_filename oauth_validator_libraries";
    let endings = ["_file", "_directory", "_directories", "_preload_libraries"];
    !parameter.contains('.')
        && (is_among(NAMES, parameter)
            || parameter.starts_with("ssl_")
            || endings.iter().any(|end| parameter.ends_with(end)))
}

/// Of the extensions that come with PostgreSQL, whether CREATE on the database is enough to install one.
pub(crate) fn is_trusted_extension(name: &str) -> Option<bool> {
    const TRUSTED: &str = "btree_gin btree_gist citext cube dict_int fuzzystrmatch hstore intarray isn lo ltree pg_trgm \
        pgcrypto plpgsql seg tablefunc tcn tsm_system_rows tsm_system_time unaccent uuid-ossp";
    const UNTRUSTED: &str = "amcheck autoinc bloom dblink file_fdw insert_username moddatetime pageinspect \
        pg_buffercache pg_prewarm pg_stat_statements pg_visibility pgrowlocks pgstattuple postgres_fdw refint sslinfo";
    (is_among(TRUSTED, name) || is_among(UNTRUSTED, name)).then(|| is_among(TRUSTED, name))
}

/// Whether the C functions of this library are known to run no SQL and to check no privilege.
pub fn is_self_contained(library: &str) -> bool {
    const LIBRARIES: &str = "_int btree_gin btree_gist citext cube earthdistance fuzzystrmatch hstore insert_username isn \
        ltree moddatetime pg_stat_statements pg_trgm pgcrypto seg sslinfo tcn unaccent uuid-ossp vector";
    is_among(LIBRARIES, library.trim_start_matches("$libdir/"))
}
