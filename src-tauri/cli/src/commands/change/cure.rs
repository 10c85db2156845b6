//! The command that makes an edit, for a hint that can be pasted.

use grantree_app::api::Edit;

/// As a POSIX shell reads it.
fn word(text: &str) -> String {
    let is_plain =
        !text.is_empty() && text.chars().all(|letter| letter.is_ascii_alphanumeric() || "_.@/:,-".contains(letter));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// `source` may hold a password, and is then left for the reader to fill in.
pub fn command(edit: &Edit, source: &str) -> Option<String> {
    let (name, words): (&str, Vec<String>) = match edit.clone() {
        Edit::Grant { role, objects, privileges, grantable: false } if objects.len() == 1 => {
            let object = objects.into_iter().next()?;
            let database = object
                .database
                .filter(|_| !object.kind.is_shared())
                .into_iter()
                .flat_map(|name| ["--database".to_owned(), name]);
            let words = [
                role.unwrap_or_else(|| "public".to_owned()),
                privileges.join(","),
                object.kind.slug().to_owned(),
                object.name,
            ];
            ("grant", words.into_iter().chain(database).collect())
        }
        Edit::Assign { member, role, options, .. } => {
            let options = [("admin", options.admin), ("inherit", options.inherit), ("set", options.set)];
            let flags = options.into_iter().filter_map(|(flag, on)| Some(format!("--{flag}={}", on?)));
            ("assign", [member, role].into_iter().chain(flags).collect())
        }
        Edit::EndSessions { role } => ("end-sessions", vec![role]),
        _ => return None,
    };
    let source = if source.contains(['=', '@']) || source.contains("://") { "SOURCE".to_owned() } else { word(source) };
    Some(format!("grantree {name} {source} {} --apply", words.iter().map(|it| word(it)).collect::<Vec<_>>().join(" ")))
}
