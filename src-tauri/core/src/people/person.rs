//! Who is behind a login.

use serde::Serialize;
use ts_rs::TS;

use crate::access::Evaluator;
use crate::catalog::{Engine, RoleId};

/// A description such as `Ada Example <ada@example.com>, on loan from finance`, taken apart.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Person {
    pub display_name: Option<String>,
    pub email: Option<String>,
    /// The rest of the description, or all of it where there is no address.
    pub note: String,
}

impl Person {
    pub fn of(description: &str) -> Self {
        let is_address = |text: &str| {
            let halves = text.split_once('@').filter(|(user, host)| !user.is_empty() && !host.is_empty());
            halves.is_some() && !text.contains(char::is_whitespace)
        };
        let parts = description.split_once('<').and_then(|(name, rest)| Some((name.trim(), rest.split_once('>')?)));
        // `Ada Example <>` is a name with no address, but `a <> b` is a comparison.
        let has_none = |address: &str, note: &str| address.is_empty() && (note.is_empty() || note.starts_with(','));
        match parts.filter(|(_, (address, note))| is_address(address) || has_none(address, note)) {
            Some((name, (address, note))) => Self {
                display_name: Some(name.trim_matches('"').to_owned()).filter(|name| !name.is_empty()),
                email: (!address.is_empty()).then(|| address.to_owned()),
                note: note.trim_start_matches([' ', ',', ';', '.']).trim().to_owned(),
            },
            None => Self { note: description.to_owned(), ..Self::default() },
        }
    }
}

/// The vendors' roles whose members sign in through a service.
const SERVICES: [(&str, &str); 8] = [
    ("rds_iam", "AWS IAM"),
    ("rds_ad", "Active Directory"),
    ("cloudsqliamuser", "Cloud SQL IAM"),
    ("cloudsqliamserviceaccount", "Cloud SQL IAM"),
    ("cloudsqliamgroupuser", "Cloud SQL IAM"),
    ("cloudsqliamgroupserviceaccount", "Cloud SQL IAM"),
    ("alloydbiamuser", "AlloyDB IAM"),
    ("azure_ad_user", "Entra"),
];

/// The service that signs `user` in, where the catalog shows one.
pub fn outside_sign_in(evaluator: &Evaluator, user: RoleId) -> Option<&'static str> {
    let (catalog, role) = (evaluator.catalog(), evaluator.catalog().role(user));
    if catalog.server.engine == Engine::Materialize {
        let synchroniser = evaluator.role_named("mz_jwt_sync");
        let is_synchronised = |(parent, _)| catalog.membership((parent, user, synchroniser)).is_some();
        return match () {
            () if synchroniser.is_some() && evaluator.hierarchy().parents(user).any(is_synchronised) => Some("SSO"),
            () => role.outside_account.then_some("Cloud account"),
        };
    }
    let is_in = |service| evaluator.hierarchy().above([user], |_| true).contains(service);
    let service = SERVICES.into_iter().find(|(name, _)| evaluator.role_named(name).is_some_and(is_in));
    role.entra.then_some("Entra").or(service.map(|(_, service)| service))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_address_or_none_in_brackets_makes_a_description_a_person() {
        let parts = |text| {
            let Person { display_name, email, note } = Person::of(text);
            [display_name.unwrap_or_default(), email.unwrap_or_default(), note]
        };
        assert_eq!(parts("Ada Example <ada@example.com>"), ["Ada Example", "ada@example.com", ""]);
        assert_eq!(
            parts("\"Example, Ada\" <ada@example.com>, on loan"),
            ["Example, Ada", "ada@example.com", "on loan"]
        );
        assert_eq!(parts("<ada@example.com>"), ["", "ada@example.com", ""]);
        assert_eq!(parts("Reads rows where a <b and c> d"), ["", "", "Reads rows where a <b and c> d"]);
        assert_eq!(parts("Ada Example <>, on loan"), ["Ada Example", "", "on loan"]);
        assert_eq!(parts("Rows where a <> b"), ["", "", "Rows where a <> b"]);
        assert_eq!(parts("<b>bold</b>"), ["", "", "<b>bold</b>"]);
    }
}
