//! Where Materialize Cloud is, and so the only places that a secret may go.

use std::net::IpAddr;
use std::time::Duration;

use reqwest::Url;

use super::{CloudError, Trouble};
use crate::connect::Environment;

const ADMIN_VARIABLE: &str = "GRANTREE_MZ_ADMIN_URL";
const CLOUD_VARIABLE: &str = "GRANTREE_MZ_CLOUD_URL";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Service {
    /// The base address for tokens and people.
    pub admin: String,
    /// The base address for regions.
    pub cloud: String,
    /// For one request, from connecting to the end of the answer.
    pub timeout: Duration,
    /// The first wait before asking a busy service again. Each is twice the last.
    pub pause: Duration,
}

impl Service {
    /// Setting one address takes away the other's default, so that a token from one service never goes to another.
    pub fn of(environment: &Environment) -> Self {
        let set = |name: &str| environment.variables.get(name).filter(|address| !address.is_empty()).cloned();
        let (admin, cloud) = match (set(ADMIN_VARIABLE), set(CLOUD_VARIABLE)) {
            (None, None) => ("https://admin.cloud.materialize.com".into(), "https://api.cloud.materialize.com".into()),
            (admin, cloud) => (admin.unwrap_or_default(), cloud.unwrap_or_default()),
        };
        Self { admin, cloud, timeout: Duration::from_secs(15), pause: Duration::from_millis(500) }
    }

    pub(super) fn bases(&self) -> Result<Bases, CloudError> {
        Ok(Bases { admin: base(&self.admin, ADMIN_VARIABLE)?, cloud: base(&self.cloud, CLOUD_VARIABLE)? })
    }
}

#[derive(Debug)]
pub(super) struct Bases {
    pub admin: Url,
    pub cloud: Url,
}

impl Bases {
    /// Each region has an API of its own, in the domain whose `api.` host is the base.
    pub fn include(&self, url: &Url) -> bool {
        let domain =
            self.cloud.domain().and_then(|host| host.strip_prefix("api")).filter(|domain| {
                domain.strip_prefix('.').is_some_and(|domain| domain.trim_end_matches('.').contains('.'))
            });
        let is_regional = url.scheme() == "https"
            && url.port() == self.cloud.port()
            && url.domain().zip(domain).is_some_and(|(host, domain)| host.ends_with(domain));
        is_bare(url) && (is_regional || [&self.admin, &self.cloud].iter().any(|base| base.origin() == url.origin()))
    }

    pub fn are_local(&self) -> bool {
        is_loopback(&self.admin) || is_loopback(&self.cloud)
    }
}

/// The address is not quoted in the error, in case it holds a password.
fn base(address: &str, variable: &str) -> Result<Url, CloudError> {
    let problem = match Url::parse(address) {
        _ if address.is_empty() => "is not set",
        Ok(url) if !is_bare(&url) || url.query().is_some() => "holds more than a host, a port and a path",
        Ok(url) if url.scheme() == "https" || url.scheme() == "http" && is_loopback(&url) => return Ok(url),
        _ => "is not an `https://` address",
    };
    Err(CloudError::new(Trouble::Settings, format!("`{variable}` {problem}")).with_help(format!(
        "Set both `{ADMIN_VARIABLE}` and `{CLOUD_VARIABLE}`, or neither. Plain HTTP is only for this computer."
    )))
}

fn is_bare(url: &Url) -> bool {
    url.username().is_empty() && url.password().is_none()
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

/// `base` with `path` added to its own, and with `query`.
pub(super) fn below(base: &Url, path: &[&str], query: &[(&str, &str)]) -> Url {
    let mut url = base.clone();
    if let Ok(mut segments) = url.path_segments_mut() {
        segments.pop_if_empty().extend(path);
    }
    if !query.is_empty() {
        url.query_pairs_mut().extend_pairs(query);
    }
    url
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bases(admin: &str, cloud: &str) -> Result<Bases, CloudError> {
        let variables = [(ADMIN_VARIABLE, admin), (CLOUD_VARIABLE, cloud)];
        let variables = variables.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
        Service::of(&Environment { home: None, variables }).bases()
    }

    #[test]
    fn only_the_services_own_hosts_are_included() {
        let bases = bases("https://admin.cloud.mz.test", "https://api.cloud.mz.test").unwrap();
        for (address, expected) in [
            ("https://admin.cloud.mz.test/identity", true),
            ("https://api.us-east-1.aws.cloud.mz.test", true),
            ("http://api.us-east-1.aws.cloud.mz.test", false),
            ("https://api.us-east-1.aws.cloud.mz.test:8443", false),
            ("https://ann@api.cloud.mz.test", false),
            ("https://othercloud.mz.test", false),
            ("https://api.cloud.mz.test.other.test", false),
            ("http://127.0.0.1", false),
        ] {
            assert_eq!(bases.include(&address.parse().unwrap()), expected, "{address}");
        }
    }

    #[test]
    fn a_whole_top_level_domain_is_never_included() {
        for cloud in ["https://api.test", "https://api.test.", "https://apiary.mz.test"] {
            let bases = bases("https://admin.test", cloud).unwrap();
            for address in ["https://other.test", "https://other.test.", "https://library.mz.test"] {
                assert!(!bases.include(&address.parse().unwrap()), "{address} under {cloud}");
            }
        }
    }

    #[test]
    fn a_base_is_encrypted_or_on_this_computer() {
        for good in ["http://127.0.0.1:8080", "http://[::1]:8080/prefix", "http://localhost", "https://mz.test"] {
            assert!(bases(good, good).is_ok(), "{good}");
        }
        for bad in ["http://mz.test", "http://127.0.0.1.mz.test", "mz.test", "https://ann:hunter2@mz.test", ""] {
            let error = bases("https://mz.test", bad).unwrap_err();
            assert!(error.message.contains(CLOUD_VARIABLE) && !format!("{error:?}").contains("hunter2"), "{error:?}");
        }
    }
}
