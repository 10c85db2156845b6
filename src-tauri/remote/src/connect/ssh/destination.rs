//! `[USER@]HOST[:PORT]`. Nothing in it may be taken for an option, or mean anything to the shell of a ProxyCommand.

use std::str::FromStr;

use crate::connect::ConnectError;

pub(super) struct Destination {
    user: Option<String>,
    pub host: String,
    port: Option<u16>,
}

impl Destination {
    /// They go last.
    pub fn arguments(&self) -> Vec<String> {
        let user = self.user.iter().flat_map(|user| ["-l".to_owned(), user.clone()]);
        let port = self.port.iter().flat_map(|port| ["-p".to_owned(), port.to_string()]);
        user.chain(port).chain(["--".to_owned(), self.host.clone()]).collect()
    }
}

impl FromStr for Destination {
    type Err = ConnectError;

    fn from_str(text: &str) -> Result<Self, ConnectError> {
        // The text is not quoted, since `user:password@host` is an easy mistake.
        let malformed = || {
            ConnectError::settings("the SSH host must be written as HOST, USER@HOST or USER@HOST:PORT").with_help(
                "A name from ~/.ssh/config will do. Other options, such as a jump host, belong in that file.",
            )
        };
        let text = text.trim();
        let text = text.strip_prefix("ssh://").unwrap_or(text);
        let (user, place) = text.rsplit_once('@').map_or((None, text), |(user, place)| (Some(user), place));
        let (host, port) = match place.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            Some((host, "")) => (host, None),
            Some((host, rest)) => (host, Some(rest.strip_prefix(':').ok_or_else(malformed)?)),
            None if place.matches(':').count() > 1 => (place, None),
            None => place.split_once(':').map_or((place, None), |(host, port)| (host, Some(port))),
        };
        let is_plain = |name: &str, also: &str| {
            !name.is_empty() && !name.starts_with('-') && name.chars().all(|c| c.is_alphanumeric() || also.contains(c))
        };
        if !is_plain(host, ".-_:+") || user.is_some_and(|user| !is_plain(user, ".-_@+")) {
            return Err(malformed());
        }
        let port = port.map(|port| port.parse().ok().filter(|&port| port != 0).ok_or_else(malformed)).transpose()?;
        Ok(Self { user: user.map(str::to_owned), host: host.to_owned(), port })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_destination_is_never_an_option_or_a_command() {
        let arguments = |text: &str| text.parse::<Destination>().map(|it| it.arguments().join(" ")).ok();
        assert_eq!(arguments("bastion").unwrap(), "-- bastion");
        assert_eq!(arguments("ann@corp@b.test:2222").unwrap(), "-l ann@corp -p 2222 -- b.test");
        assert_eq!(arguments("ssh://[::1]:22").unwrap(), "-p 22 -- ::1");
        for text in ["", "-oProxyCommand=x", "a@-b", "-l@b", "b c", "$(x)@b", "b;x", "b:0", "b:x", "ann:secret@b"] {
            assert_eq!(arguments(text), None, "{text}");
        }
    }
}
