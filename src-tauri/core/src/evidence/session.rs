//! Following SET ROLE and SET search_path through the statements of one session in a log.

use crate::catalog::outline::Action;
use crate::parse::{Command, Script, without_constants};
use crate::quote::{elements, literal};

/// In the order in which they are set again.
const FOLLOWED: [&str; 3] = ["session_authorization", "role", "search_path"];

const MOST_SAVEPOINTS: usize = 16;

/// A statement without its constants, and what it does to its session.
#[derive(Debug)]
pub struct Shape {
    pub text: String,
    /// It is a query that writes nothing, which `log_statement = mod` would have left out.
    pub reads: bool,
    steps: Vec<Step>,
}

#[derive(Debug)]
enum Step {
    /// By its place in [`FOLLOWED`], with the SQL that sets it again and whether it is SET LOCAL.
    Set(usize, Option<String>, bool),
    /// BEGIN, with no name, or SAVEPOINT.
    Save(String),
    RollBackTo(String),
    End {
        commits: bool,
    },
}

impl Shape {
    pub fn of(statement: &str) -> Option<Self> {
        let text = without_constants(statement)?;
        let (mut steps, mut reads) = (Vec::new(), false);
        for one in Script::parse(&text).ok()?.statements {
            match one.command {
                _ if text.get(one.span.clone()).is_some_and(|it| it.eq_ignore_ascii_case("discard all")) => {
                    steps.extend((0..FOLLOWED.len()).map(|place| Step::Set(place, None, false)));
                }
                Command::Set { name, value, local } => {
                    let Some(place) = FOLLOWED.iter().position(|&followed| followed == name) else { continue };
                    let value = value.filter(|value| name != "role" || value != "none");
                    steps.push(Step::Set(place, value.map(|value| setting(&name, &value)), local));
                }
                Command::ResetAll => steps.push(Step::Set(FOLLOWED.len() - 1, None, false)),
                Command::Begin { .. } => steps.push(Step::Save(String::new())),
                Command::Savepoint(name) => steps.push(Step::Save(name)),
                Command::RollbackTo(name) => steps.push(Step::RollBackTo(name)),
                Command::End { commits } => steps.push(Step::End { commits }),
                Command::Run(Action::Query(query)) => reads |= query.write.is_none(),
                _ => {}
            }
        }
        Some(Self { text, reads, steps })
    }

    pub fn changes_settings(&self) -> bool {
        !self.steps.is_empty()
    }
}

pub(super) fn setting(name: &str, value: &str) -> String {
    let values = elements(name, value).filter(|all| !all.is_empty()).unwrap_or_else(|| vec![value.to_owned()]);
    let values: Vec<String> = values.iter().map(|value| literal(value)).collect();
    format!("SET {name} = {}; ", values.join(", "))
}

type Values = [Option<String>; 3];

#[derive(Debug, Clone, Default)]
pub struct SessionSettings {
    lasting: Values,
    now: Values,
    /// What a rollback would return those two to, the start of the transaction first.
    saved: Vec<(String, Values, Values)>,
    /// A statement of the open transaction has failed, so even a COMMIT rolls it back.
    has_failed: bool,
}

impl SessionSettings {
    pub fn follow(&mut self, shape: &Shape) {
        for step in &shape.steps {
            match step {
                Step::Set(place, sql, is_local) => {
                    self.now[*place].clone_from(sql);
                    if !is_local {
                        self.lasting[*place].clone_from(sql);
                    }
                }
                Step::Save(name) if name.is_empty() != self.saved.is_empty() => {}
                Step::Save(name) => {
                    // Some drivers make a savepoint for each statement.
                    if self.saved.len() > MOST_SAVEPOINTS {
                        self.saved.remove(1);
                    }
                    self.saved.push((name.clone(), self.lasting.clone(), self.now.clone()));
                }
                Step::RollBackTo(name) => self.roll_back(self.saved.iter().rposition(|saved| saved.0 == *name)),
                Step::End { commits } => {
                    self.roll_back((!commits || self.has_failed).then_some(0));
                    (self.now, self.saved) = (self.lasting.clone(), Vec::new());
                }
            }
        }
    }

    /// To be told of each error.
    pub fn fail(&mut self) {
        self.has_failed = !self.saved.is_empty();
    }

    fn roll_back(&mut self, to: Option<usize>) {
        if let Some(to) = to.filter(|&to| to < self.saved.len()) {
            self.saved.truncate(to + 1);
            (_, self.lasting, self.now) = self.saved[to].clone();
        }
        self.has_failed = false;
    }

    /// The statements that would bring a new session to this.
    pub fn script(&self) -> String {
        self.now.iter().flatten().map(String::as_str).collect()
    }
}
