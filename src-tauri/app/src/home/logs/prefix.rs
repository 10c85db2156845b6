//! `log_line_prefix`, matched against the start of a line.

use super::entries::Entry;
use super::times::time_length;
use crate::api::{AppError, ErrorCode};

/// Debian's; RDS's; those that pgBadger asks for; Cloud SQL's; Supabase's; Azure's; and PostgreSQL's own.
const USUAL: [&str; 13] = [
    "%m [%p] %q%u@%d ",
    "%t:%r:%u@%d:[%p]:",
    "%t [%p-%l] %q%u@%d ",
    "%t [%p]: [%l-1] user=%u,db=%d,app=%a,client=%h ",
    "%t [%p]: [%l-1] db=%d,user=%u,app=%a,client=%h ",
    "%t [%p]: user=%u,db=%d,app=%a,client=%h ",
    "%t [%p]: db=%d,user=%u,app=%a,client=%h ",
    "%t [%p]: [%l-1] user=%u,db=%d ",
    "%m [%p]: [%l-1] db=%d,user=%u ",
    "%h %m [%p] %q%u@%d ",
    "%t-%c-",
    "%m [%p] ",
    "%t ",
];
const SEVERITIES: [&str; 13] = [
    "LOG",
    "STATEMENT",
    "ERROR",
    "DETAIL",
    "FATAL",
    "HINT",
    "CONTEXT",
    "WARNING",
    "NOTICE",
    "INFO",
    "QUERY",
    "LOCATION",
    "PANIC",
];
/// In bytes. A host's name is the longest that can stand in a prefix.
const LONGEST_FIELD: usize = 270;
/// Of trying where a field ends, for one line and one prefix.
const MOST_TRIES: usize = 2000;

#[derive(Debug, Clone, PartialEq)]
enum Part {
    Text(String),
    /// By the letter of its escape, and whether it is padded.
    Field(char, bool),
    /// `%q`: a process with no session stops here.
    Stop,
}

pub(super) struct Prefixes(Vec<Vec<Part>>);

fn parts(prefix: &str) -> Vec<Part> {
    let (mut parts, mut letters) = (Vec::new(), prefix.chars());
    while let Some(letter) = letters.next() {
        let mut is_padded = false;
        let mut is_width = |it: &char| {
            is_padded |= it.is_ascii_digit();
            it.is_ascii_digit() || *it == '-'
        };
        let escape = if letter == '%' { letters.find(|it| !is_width(it)) } else { None };
        match (escape.filter(|&escape| escape != '%'), parts.last_mut()) {
            (Some('q'), _) => parts.push(Part::Stop),
            (Some(escape), _) => parts.push(Part::Field(escape, is_padded)),
            (None, Some(Part::Text(text))) => text.push(letter),
            (None, _) => parts.push(Part::Text(letter.into())),
        }
    }
    parts
}

impl Prefixes {
    pub fn new(given: Option<&str>, servers: Option<&str>) -> Result<Self, AppError> {
        let has_time = |prefix: &&str| parts(prefix).iter().any(|part| matches!(part, Part::Field('m' | 't' | 'n', _)));
        if given.is_some_and(|prefix| !has_time(&prefix)) {
            return Err(AppError::new(ErrorCode::InvalidInput, "that line prefix has no time, and evidence needs one")
                .with_help("Give log_line_prefix as the server has it, such as '%m [%p] %q%u@%d '."));
        }
        // The space at the end of a prefix is easily lost in copying it.
        let spaced = given.map(|prefix| format!("{prefix} "));
        let all = given.into_iter().chain(spaced.as_deref()).chain(servers.filter(has_time)).chain(USUAL);
        let mut all: Vec<Vec<Part>> = all.map(parts).collect();
        all.dedup();
        Ok(Self(all))
    }

    pub fn entry<'a>(&self, line: &'a str) -> Option<Entry<'a>> {
        let marks = memchr::memchr_iter(b':', line.as_bytes()).take(40).filter(|&at| line[at..].starts_with(":  "));
        marks.into_iter().find_map(|at| {
            let severity = SEVERITIES.into_iter().chain(["DEBUG"]).find(|word| line[..at].ends_with(word))?;
            let (prefix, message) = (&line[..at - severity.len()], &line[at + 3..]);
            self.0.iter().find_map(|parts| {
                let mut entry = Entry { severity, message, ..Entry::default() };
                matches(parts, prefix, &mut entry, &mut { MOST_TRIES }).then_some(entry)
            })
        })
    }
}

fn matches<'a>(parts: &[Part], text: &'a str, entry: &mut Entry<'a>, tries: &mut usize) -> bool {
    let Some((part, rest)) = parts.split_first() else { return text.is_empty() };
    let (escape, is_padded) = match part {
        Part::Text(wanted) => {
            return text.strip_prefix(wanted.as_str()).is_some_and(|text| matches(rest, text, entry, tries));
        }
        Part::Stop => return text.is_empty() || matches(rest, text, entry, tries),
        Part::Field(escape, is_padded) => (*escape, *is_padded),
    };
    let text = if is_padded { text.trim_start_matches(' ') } else { text };
    let run = |is_part: fn(&u8) -> bool| Some(text.bytes().take_while(is_part).count()).filter(|&length| length > 0);
    let length = match escape {
        'm' | 't' | 's' => Some(time_length(text.as_bytes())),
        'p' | 'l' => Some(run(u8::is_ascii_digit)),
        'n' | 'c' => Some(run(|byte| byte.is_ascii_hexdigit() || *byte == b'.')),
        _ => None,
    };
    let ends = match length {
        Some(Some(length)) => length..=length,
        Some(None) => return false,
        None => 0..=text.len().min(LONGEST_FIELD),
    };
    let next = rest.first().and_then(|part| if let Part::Text(next) = part { next.bytes().next() } else { None });
    for end in ends.filter(|&end| is_padded || next.is_none_or(|next| text.as_bytes().get(end) == Some(&next))) {
        let Some((value, after)) = text.split_at_checked(end) else { continue };
        // A user may be an address with `@` in it, and a host an address with colons.
        let fits = match escape {
            'd' => !value.contains('@'),
            'r' => value.is_empty() || value.ends_with([')', ']']) || !value.contains(':') && !after.contains(')'),
            _ => true,
        };
        *tries = tries.saturating_sub(1);
        if *tries == 0 {
            return false;
        }
        let mut afters = [after, after.trim_start_matches(' ')].into_iter().take(1 + usize::from(is_padded));
        if fits && afters.any(|after| matches(rest, after, entry, tries)) {
            let value = if is_padded { value.trim_end() } else { value };
            match escape {
                'm' | 't' | 'n' => entry.time = value,
                'p' | 'c' => entry.session = value,
                'u' => entry.user = value,
                'd' => entry.database = value,
                _ => {}
            }
            return true;
        }
    }
    false
}
