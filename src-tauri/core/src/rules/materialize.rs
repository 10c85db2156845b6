use super::{Capabilities, Rules, default_kinds};
use crate::catalog::KindSpec;

/// A role that has this parameter on is refused the system's relations and functions.
pub const RESTRICTED_TO_USER_OBJECTS: &str = "restrict_to_user_objects";

impl Rules {
    pub(super) fn materialize() -> Self {
        let listed = KindSpec::ALL.into_iter().filter(|spec| !spec.materialize.is_empty());
        // A view or a source stores whatever a table takes, though only SELECT allows anything there.
        let stored = |spec: KindSpec| spec.family.spec().materialize;
        Self {
            kinds: listed
                .map(|spec| KindSpec { privileges: stored(spec), meaningful: spec.materialize, ..spec })
                .collect(),
            offers: Capabilities::materialize(),
            blankets: Vec::new(),
            database_gate: None,
            database_owner_role: None,
            all_roles: Some("PUBLIC"),
            membership_options: false,
            longest_name: 255,
            reserved_names: &["public", "current_user", "current_role", "session_user", "user", "none"],
            reserved_prefixes: &["mz_", "pg_", "external_"],
            reserved_in_any_case: true,
            default_kinds: default_kinds(|spec| spec.materialize_defaults),
            defaults_replace: false,
            grants_lock: false,
            token_login_role: None,
            viewer_role: "mz_monitor",
            signal_role: None,
            one_catalog: true,
            machine_roles: &[],
            create_role_grants_any: false,
            superusers_views_pass: false,
        }
    }
}
