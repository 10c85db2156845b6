//! Following SET ROLE and SET search_path through the statements of one session in a log.

use crate::catalog::outline::Action;
use crate::parse::{Command, Script, without_constants};
use crate::quote::{elements, literal};

/// In the order in which they are set again.
const FOLLOWED: [&str; 3] = ["session_authorization", "role", "search_path"];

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
    EndTransaction,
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
                Command::End { .. } => steps.push(Step::EndTransaction),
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

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct SessionSettings {
    lasting: [Option<String>; 3],
    now: [Option<String>; 3],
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
                Step::EndTransaction => self.now.clone_from(&self.lasting),
            }
        }
    }

    /// The statements that would bring a new session to this.
    pub fn script(&self) -> String {
        self.now.iter().flatten().map(String::as_str).collect()
    }
}
