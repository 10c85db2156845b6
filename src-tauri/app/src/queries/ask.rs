//! "Would this statement pass?" and "why did it fail?"

use std::ops::Range;
use std::sync::Arc;

use grantree_core::access::{Evaluator, Note, Reasons, Trouble};
use grantree_core::ask::{self, About, Inquiry, Judged, PastedError};
use grantree_core::catalog::{Catalog, Engine, Grantee, ObjectId};
use grantree_core::change::draft::View;
use grantree_core::change::{Edit, Plan};
use grantree_core::parse::{LONGEST_TEXT, ParseError, Script, extent};
use grantree_core::sentence::Sentence;
use grantree_core::{quote, sentence};
use jiff::Timestamp;

use super::explain::check;
use super::lookup;
use crate::api::{
    Advice, Answer, AppError, Ask, AskAbout, Cause, Cure, Diagnosis, ErrorCode, JudgedStatement, Judgement, Place,
    PlacedCheck, PlacedSentence, Question, Reply,
};

/// A statement has many needs, so each shows only its shortest ways.
const MOST_PATHS: usize = 1;

enum Understood {
    Script(Script),
    Error(PastedError),
    Dump,
    Syntax { message: String, at: usize },
}

fn text_of(about: &AskAbout) -> &str {
    match about {
        AskAbout::Text { text } | AskAbout::Sql { text } | AskAbout::Error { text } => text,
        AskAbout::Dump => "",
    }
}

fn refused(error: ParseError) -> AppError {
    AppError::new(ErrorCode::InvalidInput, error.to_string())
}

/// For a caller that would otherwise read a whole server first.
pub fn check_length(text: &str) -> Result<(), AppError> {
    if text.len() > LONGEST_TEXT { Err(refused(ParseError::TooLong)) } else { Ok(()) }
}

fn understand(about: &AskAbout, engine: Engine) -> Result<Understood, AppError> {
    let (text, as_error) = (text_of(about), || PastedError::find(text_of(about)).map_err(refused));
    match about {
        AskAbout::Dump => Ok(Understood::Dump),
        AskAbout::Error { .. } => as_error()?.map(Understood::Error).ok_or_else(|| {
            AppError::new(ErrorCode::InvalidInput, "the text holds no error about access that Grantree knows").with_help(
                "It knows the server's messages in English: permission denied, must be owner, row-level security and \
                 refused sign-ins.",
            )
        }),
        _ => match Script::parse(text) {
            Ok(script) => Ok(Understood::Script(script)),
            Err(ParseError::Syntax { mut message, at }) => {
                if engine == Engine::Materialize {
                    message += " (Grantree reads PostgreSQL's syntax, and not Materialize's additions to it)";
                }
                let error = if matches!(about, AskAbout::Text { .. }) { as_error()? } else { None };
                Ok(error.map_or(Understood::Syntax { message, at }, Understood::Error))
            }
            Err(other) => Err(refused(other)),
        },
    }
}

fn database(evaluator: &Evaluator, name: Option<&str>) -> Result<Option<ObjectId>, AppError> {
    Ok(Some(evaluator.readable_database(name.unwrap_or(&evaluator.catalog().server.home_database))?))
}

fn inquiry<'a>(evaluator: &Evaluator, request: &Ask, about: About<'a>) -> Result<Inquiry<'a>, AppError> {
    let who = lookup::grantee(evaluator, request.role.as_deref())?;
    Ok(Inquiry { who, database: database(evaluator, request.database.as_deref())?, about })
}

/// `now` tells whether a password has expired.
pub fn ask(view: &View, request: &Ask, now: Timestamp) -> Result<Reply, AppError> {
    let evaluator = &*view.after;
    let (understood, text) = (understand(&request.about, evaluator.catalog().server.engine)?, text_of(&request.about));
    let places = Places::new(text);
    let about = match &understood {
        Understood::Script(script) => About::Script(script),
        Understood::Dump => About::Dump,
        Understood::Error(error) => return diagnose(evaluator, request, error, now).map(Reply::Error),
        Understood::Syntax { message, at } => {
            return Ok(Reply::Syntax { message: message.clone(), place: places.of(extent(text, *at)) });
        }
    };
    let (inquiry, mut statements) = (inquiry(evaluator, request, about)?, Vec::new());
    let answer = inquiry.judge(evaluator, |judged| statements.push(statement(&judged, inquiry.who, &places)));
    let existed = inquiry.who.role().is_none_or(|role| view.existed(role));
    let pending = view.earlier().is_some_and(|earlier| !existed || inquiry.judge(earlier, |_| {}) != answer);
    let headline = headline(evaluator.catalog(), &inquiry, answer.into(), &statements);
    Ok(Reply::Statements(Judgement { answer: answer.into(), headline, statements, pending }))
}

fn headline(catalog: &Catalog, inquiry: &Inquiry<'_>, answer: Answer, statements: &[JudgedStatement]) -> Sentence {
    let about = Reasons { catalog, who: inquiry.who, privilege: None };
    let count = statements.iter().filter(|statement| statement.answer == answer).count();
    let what = match (inquiry.about, inquiry.database, statements.len()) {
        (About::Dump, Some(database), _) => sentence!(about, "pg_dump on ", database),
        (.., 1) => sentence!(about, "this"),
        (.., all) if count == all => sentence!(about, format!("these {all} statements")),
        (.., all) => sentence!(about, format!("{count} of these {all} statements")),
    };
    match answer {
        Answer::Yes => sentence!(about, inquiry.who, " can run ", what),
        Answer::No => sentence!(about, inquiry.who, " cannot run ", what),
        Answer::Unknown => sentence!(about, "The catalog cannot determine whether ", inquiry.who, " can run ", what),
    }
}

fn statement(judged: &Judged<'_>, who: Grantee, places: &Places<'_>) -> JudgedStatement {
    let (evaluator, verdict) = (judged.evaluator, judged.verdict);
    let reasons = Reasons { catalog: evaluator.catalog(), who, privilege: None };
    let place = |at: Option<u32>| at.map(|at| places.of(extent(places.text, at as usize)));
    let placed = |text, trouble| PlacedSentence { text, place: place(verdict.place_of(trouble)) };
    let mut checks: Vec<PlacedCheck> = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for need in &verdict.needs {
        // A need that is met reads the same for whichever columns and reason.
        let detail = need.met_by.is_empty().then_some((&need.least_columns, need.any_column, need.certain));
        if seen.insert((need.who, need.privilege, need.target, detail, need.at.filter(|_| detail.is_none()))) {
            let check = check(evaluator, &reasons, need, MOST_PATHS);
            checks.push(PlacedCheck { check, certain: need.certain, place: place(need.at) });
        }
    }
    let (warnings, notes): (Vec<Note>, Vec<Note>) =
        verdict.notes.iter().partition(|note| matches!(note, Note::OnlyWarns(_) | Note::NoRows(_)));
    JudgedStatement {
        place: (!judged.span.is_empty()).then(|| places.of(judged.span.clone())),
        answer: verdict.usable().into(),
        checks,
        obstacles: verdict.obstacles.iter().map(|&it| placed(reasons.obstacle(it), Trouble::Obstacle(it))).collect(),
        doubts: verdict.doubts.iter().map(|&it| placed(reasons.doubt(it), Trouble::Doubt(it))).collect(),
        warnings: warnings.into_iter().map(|note| reasons.note(note)).collect(),
        notes: notes.into_iter().map(|note| reasons.note(note)).collect(),
    }
}

fn diagnose(evaluator: &Evaluator, request: &Ask, error: &PastedError, now: Timestamp) -> Result<Diagnosis, AppError> {
    let catalog = evaluator.catalog();
    let who = match lookup::grantee(evaluator, request.role.as_deref()) {
        Ok(who) => who,
        // The server says that the password is wrong, so as not to tell which roles there are.
        Err(unknown) if error.is_about_signing_in() => {
            let about = Reasons { catalog, who: Grantee::Public, privilege: None };
            let problem = sentence!(about, format!("There is no role {}", request.role.as_deref().unwrap_or_default()));
            let remedy =
                Some(sentence!(about, unknown.help.unwrap_or_else(|| "Create it, or correct its name".into())));
            let advice = vec![Advice { problem: problem.clone(), remedy, grant: None }];
            let cure = Cure { edits: Vec::new(), titles: Vec::new(), advice, then: Answer::No };
            let causes = vec![Cause { condition: None, reasons: vec![problem], cure }];
            return Ok(Diagnosis { causes, candidates: Vec::new(), notes: Vec::new() });
        }
        Err(unknown) => return Err(unknown),
    };
    let found = error.diagnose(evaluator, who, database(evaluator, request.database.as_deref())?, now);
    let cause =
        |cause: ask::Cause| Cause { condition: cause.condition, reasons: cause.reasons, cure: cause.cure.into() };
    Ok(Diagnosis {
        causes: found.causes.into_iter().map(cause).collect(),
        candidates: found.candidates.into_iter().map(|id| catalog.name_of(id)).collect(),
        notes: found.notes,
    })
}

/// It takes a copy of the catalog, so it is asked for apart from the answer.
pub fn cure(view: &View, request: Ask) -> Result<Cure, AppError> {
    let evaluator = &*view.after;
    let understood = understand(&request.about, evaluator.catalog().server.engine)?;
    let about = match &understood {
        Understood::Script(script) => About::Script(script),
        Understood::Dump => About::Dump,
        _ => return Err(AppError::new(ErrorCode::InvalidInput, "the text is not a statement")),
    };
    Ok(inquiry(evaluator, &request, about)?.cure(evaluator).into())
}

/// As [`cure`], for a plain question.
pub fn cure_of_question(evaluator: &Evaluator, question: &Question) -> Result<Cure, AppError> {
    let (who, target) = (lookup::grantee(evaluator, question.role.as_deref())?, evaluator.find(&question.object)?);
    let privilege = lookup::privilege(evaluator, &question.privilege, evaluator.catalog().kind_of(target))?;
    let database = evaluator.catalog().database_of(target.object);
    Ok(Inquiry { who, database, about: About::Privilege(privilege, target) }.cure(evaluator).into())
}

/// Whoever asks for a script may not be whoever will run it. If this login could not, it is a superuser's, with a caution.
pub(super) fn plan_for_anyone(evaluator: &Arc<Evaluator>, edits: &[Edit]) -> Result<(Plan, Option<String>), AppError> {
    let (mut plan, mut caution) = (Plan::new(evaluator, edits)?, None);
    let mut catalog = evaluator.catalog().clone();
    let superuser = catalog.roles.iter().find(|role| role.attributes.superuser).map(|role| role.name.clone());
    if let Some(superuser) = superuser.filter(|_| !plan.problems.is_empty()) {
        let login = std::mem::replace(&mut catalog.server.signed_in_as, superuser);
        caution = Some(format!("{login} may not do all of this. Run it as the owners, or as a superuser."));
        plan = Plan::new(&Arc::new(evaluator.successor(catalog)?), edits)?;
    }
    plan.problems.first().map(|(_, problem)| problem.clone().into()).map_or(Ok((plan, caution)), Err)
}

/// A script for psql. What no grant cures is in comments.
pub fn cure_script(evaluator: &Arc<Evaluator>, cure: &Cure) -> Result<String, AppError> {
    let mut script = String::new();
    if !cure.edits.is_empty() {
        let (plan, caution) = plan_for_anyone(evaluator, &cure.edits)?;
        script.extend(caution.iter().map(|caution| quote::comment(caution)).chain([plan.script()]));
    }
    for Advice { problem, remedy, grant } in &cure.advice {
        let start = if grant.is_some() { "" } else { "No grant cures this: " };
        script += &quote::comment(&format!("{start}{problem}."));
        script.extend(remedy.iter().map(|remedy| quote::comment(&format!("  {remedy}"))));
        script.extend(grant.iter().map(|grant| format!("{grant}\n")));
    }
    Ok(script)
}

impl From<ask::Cure> for Cure {
    fn from(ask::Cure { edits, advice, then }: ask::Cure) -> Self {
        let advice = advice.into_iter().map(|ask::Advice { problem, remedy, grant }| Advice { problem, remedy, grant });
        Self {
            titles: edits.iter().map(|edit| edit.title()).collect(),
            edits,
            advice: advice.collect(),
            then: then.into(),
        }
    }
}

/// From byte offsets to places.
struct Places<'a> {
    text: &'a str,
    /// For each byte, and for the end: how many UTF-16 units and how many characters come before it.
    before: Vec<(u32, u32)>,
    line_starts: Vec<usize>,
}

impl<'a> Places<'a> {
    fn new(text: &'a str) -> Self {
        let (mut before, mut count) = (Vec::with_capacity(text.len() + 1), (0, 0));
        for letter in text.chars() {
            before.extend(std::iter::repeat_n(count, letter.len_utf8()));
            count = (count.0 + letter.len_utf16() as u32, count.1 + 1);
        }
        before.push(count);
        Self {
            text,
            before,
            line_starts: [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect(),
        }
    }

    fn of(&self, bytes: Range<usize>) -> Place {
        let before = |byte: usize| self.before[byte.min(self.text.len())];
        let line = self.line_starts.partition_point(|&start| start <= bytes.start);
        let column = before(bytes.start).1 - before(self.line_starts[line - 1]).1 + 1;
        Place { start: before(bytes.start).0, end: before(bytes.end).0, line: line as u32, column }
    }
}
