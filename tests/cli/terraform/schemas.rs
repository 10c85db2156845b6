//! The providers' resources, from their documentation and source. Nothing here is shared with the generator.

use serde_json::Value;

use super::strings;

/// A type, its required arguments and its optional ones.
const POSTGRESQL: [(&str, &str, &str); 4] = [
    (
        "role",
        "name",
        "login superuser create_database create_role replication bypass_row_level_security inherit connection_limit \
         valid_until search_path statement_timeout idle_in_transaction_session_timeout assume_role",
    ),
    ("grant_role", "role grant_role", "with_admin_option"),
    ("grant", "role database object_type privileges", "schema objects columns with_grant_option"),
    ("default_privileges", "role database owner object_type privileges", "schema with_grant_option"),
];

const DEFAULT: &str = "grantee_name target_role_name privilege";
const MATERIALIZE: [(&str, &str, &str); 21] = [
    ("role", "name", "comment login superuser"),
    ("role_grant", "role_name member_name", ""),
    ("role_parameter", "role_name variable_name variable_value", ""),
    ("grant_system_privilege", "role_name privilege", ""),
    ("cluster_grant", "role_name privilege cluster_name", ""),
    ("database_grant", "role_name privilege database_name", ""),
    ("schema_grant", "role_name privilege database_name schema_name", ""),
    ("table_grant", "role_name privilege database_name schema_name table_name", ""),
    ("view_grant", "role_name privilege database_name schema_name view_name", ""),
    ("materialized_view_grant", "role_name privilege database_name schema_name materialized_view_name", ""),
    ("source_grant", "role_name privilege database_name schema_name source_name", ""),
    ("connection_grant", "role_name privilege database_name schema_name connection_name", ""),
    ("secret_grant", "role_name privilege database_name schema_name secret_name", ""),
    ("type_grant", "role_name privilege database_name schema_name type_name", ""),
    ("table_grant_default_privilege", DEFAULT, "database_name schema_name"),
    ("type_grant_default_privilege", DEFAULT, "database_name schema_name"),
    ("secret_grant_default_privilege", DEFAULT, "database_name schema_name"),
    ("connection_grant_default_privilege", DEFAULT, "database_name schema_name"),
    ("schema_grant_default_privilege", DEFAULT, "database_name"),
    ("database_grant_default_privilege", DEFAULT, ""),
    ("cluster_grant_default_privilege", DEFAULT, ""),
];

pub fn materialize_types() -> impl Iterator<Item = String> {
    MATERIALIZE.iter().map(|(kind, ..)| format!("materialize_{kind}"))
}

pub fn check(address: &str, arguments: &Value, imported: bool) {
    let (provider, kind) = address.split('.').next().unwrap().split_once('_').unwrap();
    let known = if provider == "postgresql" { &POSTGRESQL[..] } else { &MATERIALIZE };
    let schema = known.iter().find(|(name, ..)| *name == kind);
    assert!(["postgresql", "materialize"].contains(&provider) && schema.is_some(), "{address} is of no known type");
    let (_, required, optional) = schema.unwrap();
    let given: Vec<&str> = arguments.as_object().unwrap().keys().map(String::as_str).collect();
    let allowed: Vec<&str> = required.split(' ').chain(optional.split_whitespace()).collect();
    assert!(required.split(' ').all(|name| given.contains(&name)), "{address} lacks an argument: {arguments}");
    assert!(given.iter().all(|name| allowed.contains(name)), "{address} has an unknown argument: {arguments}");
    assert!(!imported || kind == "role", "{address} cannot be imported");
    if (provider, kind) == ("postgresql", "grant") {
        assert!(passes_at_apply(arguments), "the provider would refuse {address}: {arguments}");
    }
}

/// The rules that `postgresql_grant` checks only when it is applied. No objects would mean all of them.
fn passes_at_apply(grant: &Value) -> bool {
    let (objects, privileges) = (strings(&grant["objects"]), strings(&grant["privileges"]));
    let kind = grant["object_type"].as_str().unwrap();
    let (has_schema, named, accepted) = match kind {
        "database" => (false, 0, "CREATE CONNECT TEMPORARY"),
        "schema" => (true, 0, "CREATE USAGE"),
        "table" => (true, 1, "SELECT INSERT UPDATE DELETE TRUNCATE REFERENCES TRIGGER MAINTAIN"),
        "sequence" => (true, 1, "USAGE SELECT UPDATE"),
        "function" | "procedure" => (true, 1, "EXECUTE"),
        "column" => (true, 1, "SELECT INSERT UPDATE REFERENCES"),
        "foreign_data_wrapper" | "foreign_server" => (false, 1, "USAGE"),
        _ => return false,
    };
    let parentheses = usize::from(matches!(kind, "function" | "procedure"));
    grant["schema"].is_string() == has_schema
        && objects.len() == named
        && (!has_schema || objects.iter().all(|object| object.matches('(').count() == parentheses))
        && privileges.iter().all(|privilege| accepted.split(' ').any(|one| one == *privilege))
        && (kind == "column") != strings(&grant["columns"]).is_empty()
        && (kind != "column" || privileges.len() == 1)
}
