use super::quote::{double_quoted, is_plain, is_unprintable};

/// Transactions, each with its database, as a script for psql. `\connect` appears only if the script leaves `home`.
pub fn script<'a>(home: &str, transactions: impl IntoIterator<Item = (&'a str, &'a [String])> + Clone) -> String {
    let travels = transactions.clone().into_iter().any(|(database, _)| database != home);
    let blocks: Vec<String> = transactions
        .into_iter()
        .map(|(database, statements)| {
            let connect = if travels { connect(database) } else { String::new() };
            format!("{connect}BEGIN;\n{}\nCOMMIT;\n", statements.join("\n"))
        })
        .collect();
    // Without this, psql would carry on into the next database after a failure.
    let stop = if blocks.len() > 1 { "\\set ON_ERROR_STOP on\n" } else { "" };
    format!("{stop}{}", blocks.join("\n"))
}

fn connect(database: &str) -> String {
    if is_plain(database) {
        return format!("\\connect {database}\n");
    }
    // psql takes a name holding `=` for a connection string, so an odd name is wrapped in one. It then undoes single
    // quotes, double quotes and the connection string's own, in that order.
    let connection = format!("dbname='{}'", database.replace('\\', "\\\\").replace('\'', "\\'"));
    let mut argument = String::new();
    for character in double_quoted(&connection).chars() {
        match character {
            '\\' | '\'' => argument.extend([character, character]),
            _ if is_unprintable(character) => {
                argument.extend(character.to_string().bytes().map(|byte| format!("\\{byte:03o}")));
            }
            _ => argument.push(character),
        }
    }
    format!("\\connect -reuse-previous=on '{argument}'\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_connects_only_when_it_leaves_home() {
        let statements = ["CREATE ROLE a;".to_owned()];
        assert_eq!(script("one", [("one", &statements[..])]), "BEGIN;\nCREATE ROLE a;\nCOMMIT;\n");
        assert_eq!(
            script("one", [("one", &statements[..]), ("host=x", &statements[..])]),
            "\\set ON_ERROR_STOP on\n\\connect one\nBEGIN;\nCREATE ROLE a;\nCOMMIT;\n\n\
             \\connect -reuse-previous=on '\"dbname=''host=x''\"'\nBEGIN;\nCREATE ROLE a;\nCOMMIT;\n"
        );
    }
}
