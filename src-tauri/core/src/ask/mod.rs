//! Questions that take more than one look at the evaluator: a script, pg_dump, an error, and what would cure each.

mod advice;
mod alter;
mod create;
mod cure;
mod dump;
mod grants;
mod parts;
mod runner;
mod settings;
mod why;
mod working;

use std::ops::Range;

pub use self::advice::Advice;
pub use self::cure::Cure;
use self::runner::Runner;
pub use self::why::{Cause, Diagnosis, PastedError};
use crate::access::{Evaluator, Usable, Verdict};
use crate::catalog::{Grantee, ObjectId, Privilege, Target};
use crate::parse::Script;

/// Would this pass for `who`, on signing in to `database`?
#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    pub who: Grantee,
    pub database: Option<ObjectId>,
    pub about: About<'a>,
}

#[derive(Clone, Copy)]
pub enum About<'a> {
    Privilege(Privilege, Target),
    Script(&'a Script),
    /// pg_dump of the whole database, with its data.
    Dump,
}

/// One statement's verdict. Its ids are those of `evaluator`, which has what the statements before it made.
pub struct Judged<'a> {
    pub evaluator: &'a Evaluator,
    /// Its bytes in the pasted text.
    pub span: Range<usize>,
    /// Whom it runs as, after any SET ROLE.
    pub user: Grantee,
    pub verdict: &'a Verdict,
}

impl Inquiry<'_> {
    /// Each statement is judged as if those before it had passed. Returns the answer for them all.
    pub fn judge(&self, evaluator: &Evaluator, mut each: impl FnMut(Judged<'_>)) -> Usable {
        let (session, mut answer) = (evaluator.new_session(self.who, self.database), Usable::Yes);
        let mut each = |judged: Judged<'_>| {
            answer = answer.and(judged.verdict.usable());
            each(judged);
        };
        let user = session.user;
        match self.about {
            About::Script(script) => Runner::new(evaluator, session).run(script, &mut each),
            About::Dump => each(Judged { evaluator, span: 0..0, user, verdict: &dump::verdict(evaluator, session) }),
            About::Privilege(privilege, target) => {
                each(Judged {
                    evaluator,
                    span: 0..0,
                    user,
                    verdict: &evaluator.verdict_in(&session, privilege, target),
                });
            }
        }
        answer
    }
}
