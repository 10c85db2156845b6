//! A server against an access file, and changes to that file.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::access_file::{self, AccessFile, AccessRule, LONGEST_FILE, RuleCheck};
use grantree_core::change::{Edit, Match, Plan, Problem, review};
use grantree_core::sentence;

use super::findings::digest;
use super::lookup;
use crate::api::{AppError, BreachRow, Drift, ErrorCode, FileStatus, FileUpdate, MatchFile, RuleStatus, RulesAbout};
use crate::home::files;
use crate::server::file_error;

const MOST_LISTED: usize = 200;
const MOST_BREACHES: usize = 10;

pub fn matching(path: &Path, file: Arc<AccessFile>, options: MatchFile) -> Edit {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    Edit::Match(Match {
        name,
        file,
        skips_missing: options.skip_missing,
        allows_mass_removal: options.allow_mass_removal,
    })
}

pub fn file_status(evaluator: &Arc<Evaluator>, path: &Path, file: &Arc<AccessFile>) -> Result<FileStatus, AppError> {
    // What differs does not turn on whether this login could put it right.
    let edits = [matching(path, Arc::clone(file), MatchFile::default())];
    let plan = Plan::new(evaluator, &edits)?;
    let has = |is_it: fn(&Problem) -> bool| plan.problems.iter().any(|(_, problem)| is_it(problem));
    let offers = MatchFile {
        skip_missing: has(|it| matches!(it, Problem::File { missing: true, .. })),
        allow_mass_removal: has(|it| matches!(it, Problem::MassRemoval { .. })),
    };
    let changes = plan.wanted_changes();
    let drift = changes.iter().take(MOST_LISTED).map(|change| Drift {
        what: change.slot.to_string(),
        on_server: change.slot.worded(change.from.as_ref()),
        in_file: change.slot.worded(change.to.as_ref()),
    });
    Ok(FileStatus {
        path: Some(path.display().to_string()),
        error: None,
        manages: file.manages_something(),
        drift: drift.collect(),
        drift_total: changes.len(),
        problems: review::problems(&plan, &edits).map(|problem| problem.about(&[])).collect(),
        offers,
        notes: [&plan.asked.skipped[..], &plan.asked.unmanaged].concat(),
        rules: rule_statuses(evaluator, &file.rules),
    })
}

fn rule_statuses(evaluator: &Evaluator, rules: &[AccessRule]) -> Vec<RuleStatus> {
    let check = RuleCheck::new(evaluator, rules);
    let (all, about) = (check.breaches(), Named { catalog: evaluator.catalog() });
    let status = |(position, rule): (usize, &AccessRule)| {
        let own = || all.iter().filter(move |breach| breach.rule == position);
        let row = |breach: &access_file::Breach| BreachRow {
            what: sentence!(about, breach.role, check.what(breach, ["can", "cannot"])),
            path: check.path(breach),
        };
        RuleStatus {
            name: rule.name.text.clone(),
            text: rule.in_words(),
            severity: rule.severity,
            errors: check
                .errors
                .iter()
                .filter(|(rule, _)| *rule == position)
                .map(|(_, error)| error.to_string())
                .collect(),
            breaches: own().take(MOST_BREACHES).map(row).collect(),
            total: own().count(),
        }
    };
    rules.iter().enumerate().map(status).collect()
}

struct Named<'a> {
    catalog: &'a grantree_core::catalog::Catalog,
}

/// What it takes for the file to say how the server is. It is written if `write` agrees.
pub fn update_file(
    evaluator: &Evaluator,
    path: &Path,
    write: impl FnOnce(&FileUpdate) -> Result<bool, AppError>,
) -> Result<FileUpdate, AppError> {
    let old = files::read_text(path, LONGEST_FILE)?;
    let new = access_file::updated(&old, evaluator).map_err(|error| file_error(path, &error))?;
    let mut lines = differing_lines(&old, &new);
    let total = lines.len();
    lines.truncate(MOST_LISTED);
    let update = FileUpdate { lines, total, digest: digest(&format!("{old}\0{new}")) };
    if write(&update)? && total > 0 {
        files::write(path, new.as_bytes())?;
    }
    Ok(update)
}

/// An update moves no line, so the two can be walked side by side.
fn differing_lines(old: &str, new: &str) -> Vec<String> {
    let mut surplus: HashMap<&str, isize> = HashMap::new();
    old.lines().for_each(|line| *surplus.entry(line).or_default() += 1);
    new.lines().for_each(|line| *surplus.entry(line).or_default() -= 1);
    let (mut old, mut new, mut lines) = (old.lines().peekable(), new.lines().peekable(), Vec::new());
    while old.peek().is_some() || new.peek().is_some() {
        if old.peek() == new.peek() {
            old.next();
            new.next();
            continue;
        }
        let is_added = old.peek().is_none_or(|line| surplus[line] <= 0)
            && new.peek().is_some_and(|line| surplus[line] < 0 || old.peek().is_none());
        let Some(line) = (if is_added { new.next() } else { old.next() }) else { break };
        *surplus.entry(line).or_default() += if is_added { 1 } else { -1 };
        lines.push(format!("{} {line}", if is_added { '+' } else { '-' }));
    }
    lines
}

pub fn rules_about(evaluator: &Evaluator, about: &RulesAbout) -> Result<Vec<AccessRule>, AppError> {
    match about {
        RulesAbout::ReadOnlyLogin(login) => Ok(login.rules()),
        RulesAbout::Keep { object, privilege, name } => {
            let target = evaluator.find(object)?;
            let privilege = lookup::privilege(evaluator, privilege, evaluator.catalog().kind_of(target))?;
            Ok(vec![AccessRule::keeping(
                evaluator,
                privilege,
                target,
                name.as_deref().map(str::trim).filter(|name| !name.is_empty()),
            )])
        }
    }
}

/// The text of the file at `path`, which need not exist, with `rules` added.
pub fn with_rules(path: &Path, rules: Vec<AccessRule>) -> Result<String, AppError> {
    let text = if path.exists() { files::read_text(path, LONGEST_FILE)? } else { String::new() };
    rules
        .into_iter()
        .try_fold(text, |text, rule| access_file::with_rule(&text, rule))
        .map_err(|error| file_error(path, &error))
}

/// The statements that give `old` the roles and grants of `new`, and what they leave out.
pub fn statements_between(old: &Arc<Evaluator>, new: &Evaluator) -> Result<(String, Vec<String>), AppError> {
    if old.catalog().server.engine != new.catalog().server.engine {
        return Err(AppError::new(ErrorCode::InvalidInput, "no statements lead from one engine's access to another's"));
    }
    let export = access_file::export(new);
    let mut left_out: Vec<String> = export.left_out.iter().map(|line| format!("not compared: {line}")).collect();
    let request = Match {
        name: String::new(),
        file: export.in_place_of(old, new).into(),
        skips_missing: true,
        allows_mass_removal: true,
    };
    let (plan, caution) = super::ask::plan_for_anyone(old, &[Edit::Match(request)])?;
    left_out.extend(plan.asked.skipped.iter().cloned().chain(caution));
    Ok((plan.script(), left_out))
}
