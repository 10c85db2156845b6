use super::Sql;
use crate::quote::{double_quoted, is_plain, is_unprintable};

/// Every setting by which PostgreSQL prints or parses a name or a constant, fixed for one transaction. Without them a
/// policy would read differently to each role, and its text could mean something else when it is sent back.
pub const TEXT_SETTINGS: &str = "SET LOCAL standard_conforming_strings = on; SET LOCAL quote_all_identifiers = off; \
    SET LOCAL DateStyle = 'ISO, MDY'; SET LOCAL IntervalStyle = postgres; SET LOCAL TimeZone = 'UTC'; \
    SET LOCAL extra_float_digits = 1; SET LOCAL bytea_output = hex; SET LOCAL lc_monetary = 'C'; \
    SET LOCAL array_nulls = on; SET LOCAL xmloption = content; SET LOCAL transform_null_equals = off;";

/// Transactions, each with its database, as a script for psql. `\connect` appears only if the script leaves `home`.
pub fn script<'a>(home: &str, transactions: impl IntoIterator<Item = (&'a str, &'a [Sql])> + Clone) -> String {
    let travels = transactions.clone().into_iter().any(|(database, _)| database != home);
    let blocks: Vec<String> = transactions
        .into_iter()
        .map(|(database, statements)| {
            let connect = if travels { connect(database) } else { String::new() };
            let settings = statements.iter().any(Sql::depends_on_settings).then_some(TEXT_SETTINGS);
            let lines: Vec<&str> = settings.into_iter().chain(statements.iter().map(Sql::for_psql)).collect();
            format!("{connect}BEGIN;\n{}\nCOMMIT;\n", lines.join("\n"))
        })
        .collect();
    // Without this, psql would carry on into the next database after a failure.
    let stop = if blocks.len() > 1 { "\\set ON_ERROR_STOP on\n" } else { "" };
    format!("{stop}{}", blocks.join("\n"))
}

/// Statements that cannot share a transaction, as a script for psql that stops at the first failure.
pub fn one_by_one<'a>(statements: impl Iterator<Item = &'a Sql>) -> String {
    let lines: Vec<String> = statements.map(|statement| format!("{}\n", statement.for_psql())).collect();
    format!("{}{}", if lines.len() > 1 { "\\set ON_ERROR_STOP on\n" } else { "" }, lines.concat())
}

fn connect(database: &str) -> String {
    if is_plain(database) {
        return format!("\\connect {database}\n");
    }
    // psql takes a name holding `=` for a connection string, so an odd name is wrapped in one. It then undoes single
    // quotes, double quotes and the connection string's own, in that order.
    let connection = format!("dbname='{}'", database.replace('\\', "\\\\").replace('\'', "\\'"));
    format!("\\connect -reuse-previous=on {}\n", psql_name(&connection))
}

/// A name as the argument of a psql command.
pub(super) fn psql_name(name: &str) -> String {
    if is_plain(name) {
        return name.to_owned();
    }
    let mut argument = String::new();
    for character in double_quoted(name).chars() {
        match character {
            '\\' | '\'' => argument.extend([character, character]),
            _ if is_unprintable(character) => {
                argument.extend(character.to_string().bytes().map(|byte| format!("\\{byte:03o}")));
            }
            _ => argument.push(character),
        }
    }
    format!("'{argument}'")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_connects_only_when_it_leaves_home() {
        let statements = [Sql::plain("CREATE ROLE a;".to_owned())];
        assert_eq!(script("one", [("one", &statements[..])]), "BEGIN;\nCREATE ROLE a;\nCOMMIT;\n");
        assert_eq!(
            script("one", [("one", &statements[..]), ("host=x", &statements[..])]),
            "\\set ON_ERROR_STOP on\n\\connect one\nBEGIN;\nCREATE ROLE a;\nCOMMIT;\n\n\
             \\connect -reuse-previous=on '\"dbname=''host=x''\"'\nBEGIN;\nCREATE ROLE a;\nCOMMIT;\n"
        );
    }
}
