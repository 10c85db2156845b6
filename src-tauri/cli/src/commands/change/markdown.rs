//! A review as a comment for a pull request. All that comes from a server or a file stands in code blocks, where no
//! name can become a link, a mention or markup.

use grantree_app::Editor;
use grantree_app::api::{ListImpact, Range, Review, Severity, Tally};
use grantree_core::words::count_of;

use crate::failure::Failure;
use crate::terminal;

/// In bytes. GitHub refuses a comment of more than 65,536 characters, and there are five blocks.
const LONGEST_BLOCK: usize = 12_000;
const MOST_ROLES: usize = 100;

fn block(language: &str, lines: impl IntoIterator<Item = String>, total: Option<usize>) -> String {
    let (mut text, mut shown, mut all) = (String::new(), 0, 0);
    for line in lines {
        if shown == all && text.len() + line.len() < LONGEST_BLOCK {
            text += &format!("{}\n", terminal::plain(&line));
            shown += 1;
        }
        all += 1;
    }
    let longest_run = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let (fence, rest) = ("`".repeat(longest_run.max(2) + 1), total.unwrap_or(all) - shown);
    let rest = if rest > 0 {
        format!("And {}, which the command's other formats list.\n\n", count_of(rest, "more line"))
    } else {
        String::new()
    };
    format!("{fence}{language}\n{text}{fence}\n\n{rest}")
}

fn tally(Tally { users, roles, privileges }: Tally, verb: &str) -> Option<String> {
    (privileges > 0).then(|| {
        format!(
            "{} {verb} by {} and {}",
            count_of(privileges, "privilege"),
            count_of(users, "user"),
            count_of(roles, "role")
        )
    })
}

pub fn comment(editor: &Editor, review: &Review, id: Option<&str>) -> Result<String, Failure> {
    if !review.problems.is_empty() {
        let problems = block("text", review.problems.iter().map(|problem| problem.message.clone()), None);
        return Ok(format!("### This access change cannot be made\n\n{problems}"));
    }
    let statements = review.transactions.iter().map(|one| one.statements.len()).sum();
    let mut text = match statements {
        0 => "### No access change\n\n".to_owned(),
        _ => format!("### Access change: {}\n\n", count_of(statements, "statement")),
    };
    if !review.warnings.is_empty() {
        let lines = review.warnings.iter().flat_map(|warning| {
            let label = if warning.severity == Severity::Note { "note" } else { "warning" };
            let steps = terminal::steps(warning.path.as_ref()).map(|step| format!("  {step}"));
            [format!("{label} [{}]: {}", warning.id, warning.message)].into_iter().chain(steps)
        });
        text += &format!("**Warnings**\n\n{}", block("text", lines, None));
    }
    if !review.evidence.is_empty() {
        text += &format!("**Evidence of use**\n\n{}", block("text", review.evidence.iter().cloned(), None));
    }
    if statements == 0 {
        return Ok(text);
    }
    let roles =
        editor.list_impact(ListImpact { search: String::new(), range: Range { offset: 0, limit: MOST_ROLES } })?;
    let totals: Vec<String> = tally(review.gaining, "gained").into_iter().chain(tally(review.losing, "lost")).collect();
    if totals.is_empty() {
        text += "**Who gains and loses:** the privileges that are held stay the same.\n\n";
    } else {
        let (mut rows, mut total) = (Vec::new(), 0);
        editor.each_impact::<Failure>(|row| {
            let place = row.object.database.as_ref().map(|name| format!(" in {name}")).unwrap_or_default();
            let line = || {
                format!(
                    "{} {}: {} on {} {}{place}",
                    if row.gained { '+' } else { '-' },
                    row.role,
                    row.privilege,
                    row.object.kind.noun(),
                    row.object.name
                )
            };
            rows.extend((total < LONGEST_BLOCK / 20).then(line));
            total += 1;
            Ok(())
        })?;
        text += &format!("**Who gains and loses:** {}.\n\n", totals.join("; "));
        text += &block("text", roles.rows.iter().map(ToString::to_string), Some(roles.total));
        text += &format!(
            "<details><summary>Each privilege</summary>\n\n{}</details>\n\n",
            block("diff", rows, Some(total))
        );
    }
    text += &format!(
        "<details><summary>SQL</summary>\n\n{}</details>\n",
        block("sql", review.script.lines().map(str::to_owned), None)
    );
    Ok(text
        + &id
            .map(|id| format!("\nTo apply just this plan, add `--plan {id}` to `grantree apply`.\n"))
            .unwrap_or_default())
}
