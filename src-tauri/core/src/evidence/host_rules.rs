//! The lines of `pg_hba.conf`, without their options, which can hold passwords.

use std::net::IpAddr;

use crate::access::Evaluator;
use crate::catalog::RoleId;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HostRule {
    pub line: u32,
    /// `local`, `host`, `hostssl` and so on.
    pub kind: String,
    pub databases: Vec<String>,
    pub users: Vec<String>,
    /// An address, a host name or a word such as `all`. Empty for `local`.
    pub address: String,
    pub netmask: String,
    pub method: String,
}

impl HostRule {
    /// `None` where that turns on a regular expression, which the server alone can match.
    pub fn applies_to(&self, evaluator: &Evaluator, role: RoleId) -> Option<bool> {
        let names = |user: &String| match user.strip_prefix('+') {
            // Any membership counts here, whatever its options, and being a superuser does not.
            Some(group) => {
                evaluator.role_named(group).is_some_and(|it| evaluator.hierarchy().above([role], |_| true).contains(it))
            }
            None => user == "all" || *user == evaluator.catalog().role(role).name,
        };
        let has_pattern = self.users.iter().any(|user| user.starts_with('/'));
        if self.users.iter().any(names) { Some(true) } else { (!has_pattern).then_some(false) }
    }

    fn prefix_length(&self) -> Option<u32> {
        Some(match self.netmask.parse().ok()? {
            IpAddr::V4(mask) => mask.to_bits().count_ones(),
            IpAddr::V6(mask) => mask.to_bits().count_ones(),
        })
    }

    /// Whether it admits connections from another computer.
    pub fn is_for_the_network(&self) -> bool {
        let is_loopback = match self.address.parse::<IpAddr>() {
            Ok(address) => {
                address.is_loopback() && self.prefix_length() >= Some(if address.is_ipv4() { 8 } else { 128 })
            }
            Err(_) => ["samehost", "localhost"].contains(&self.address.as_str()),
        };
        self.kind != "local" && !is_loopback
    }

    /// `10.0.0.0/8, over TLS`
    pub fn origin(&self) -> String {
        let place = match (self.address.as_str(), self.prefix_length()) {
            _ if self.kind == "local" => "the server's own socket".to_owned(),
            ("all", _) => "anywhere".to_owned(),
            ("samehost", _) => "the server's own addresses".to_owned(),
            ("samenet", _) => "the server's own networks".to_owned(),
            (address, Some(length)) => format!("{address}/{length}"),
            (name, None) => name.to_owned(),
        };
        let how = match self.kind.as_str() {
            "hostssl" => " over TLS",
            "hostnossl" => " without TLS",
            "hostgssenc" => " with GSSAPI encryption",
            "hostnogssenc" => " without GSSAPI encryption",
            _ => "",
        };
        place + how
    }

    /// `from 10.0.0.0/8 over TLS, to any database, by scram-sha-256`
    pub fn in_words(&self) -> String {
        let database = |name: &String| match name.as_str() {
            "all" => "any database".to_owned(),
            "sameuser" => "the database of its own name".to_owned(),
            "samerole" | "samegroup" => "a database named after one of its roles".to_owned(),
            "replication" => "replication".to_owned(),
            name => format!("`{name}`"),
        };
        let (origin, databases) = (self.origin(), self.databases.iter().map(database).collect::<Vec<_>>().join(" or "));
        match self.method.as_str() {
            "reject" => format!("refused from {origin}, to {databases}"),
            "trust" => format!("from {origin}, to {databases}, with no password (trust)"),
            method => format!("from {origin}, to {databases}, by {method}"),
        }
    }
}
