//! Finds out, in one statement, which queries a database needs. Most have nothing to find in most databases, and
//! planning them would take longer than reading a small one.

use foldhash::HashSet;

use super::{ReadError, wire};
use crate::connect::Link;

/// In a file of queries, such a line makes the statements up to the next empty line depend on its condition.
const WHEN: &str = "-- WHEN ";

pub(super) struct Survey {
    /// The same in two databases of a server only if their built-in objects are the same.
    pub built_ins: String,
    false_conditions: HashSet<String>,
}

impl Survey {
    /// `opening` is sent first, and must return no rows.
    pub async fn take(connection: &mut Link, opening: &str, files: &[&str]) -> Result<Self, ReadError> {
        let mut conditions =
            Vec::from_iter(files.iter().flat_map(|file| file.lines()).filter_map(|line| line.strip_prefix(WHEN)));
        conditions.sort_unstable();
        conditions.dedup();
        let query = include_str!("sql/survey.sql").replace("{CONDITIONS}", &conditions.join(", "));
        let mut survey = Self { built_ins: String::new(), false_conditions: HashSet::default() };
        wire::each_row(connection, format!("{opening}{query}"), |built_ins, row| {
            built_ins.clone_into(&mut survey.built_ins);
            for &condition in &conditions {
                survey.false_conditions.extend((!row.flag()?).then(|| condition.to_owned()));
            }
            Ok(())
        })
        .await?;
        Ok(survey)
    }

    /// The statements of `file` that may find something, without its comments.
    pub fn needed(&self, file: &str) -> String {
        let mut is_needed = true;
        let lines = file.lines().filter(|line| {
            let condition = line.strip_prefix(WHEN);
            is_needed = condition.map_or(is_needed || line.is_empty(), |it| !self.false_conditions.contains(it));
            is_needed && !line.is_empty() && !line.starts_with("--")
        });
        lines.flat_map(|line| [line, "\n"]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_condition_holds_up_to_the_next_empty_line_with_either_line_end() {
        let survey = Survey { built_ins: String::new(), false_conditions: ["no".to_owned()].into_iter().collect() };
        let file = "a;\n-- WHEN no\nb;\nc;\n\nd;\n\n-- WHEN yes\ne;\n";
        for file in [file.to_owned(), file.replace('\n', "\r\n")] {
            assert_eq!(survey.needed(&file), "a;\nd;\ne;\n");
        }
    }
}
