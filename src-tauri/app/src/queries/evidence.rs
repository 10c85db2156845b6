//! Who was last seen when, which privileges are used, and what was refused.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use grantree_core::access::Evaluator;
use grantree_core::ask::PastedError;
use grantree_core::catalog::{Grantee, RoleId};
use grantree_core::evidence::{Covers, Evidence, Seen, Sighting, Source, Usage, What};
use jiff::Timestamp;

use super::listing::each_held;
use super::lookup;
use crate::api::{
    AccessFilter, AccessRow, AppError, Cure, ErrorCode, EvidenceSummary, LastSeen, LastUse, ListSeen, ListUsage,
    LoginRow, Page, RefusalRow, Search, UsageList, UsageRow,
};
use crate::server::OpenServer;

impl LastUse {
    fn new(seen: Option<Seen>, would_show: bool) -> Self {
        match seen {
            Some(seen) => Self::Seen {
                at: seen.time().to_string(),
                or_earlier: seen.source == Source::Statistics,
                count: seen.count,
                source: seen.source.name().to_owned(),
            },
            None if would_show => Self::Never,
            None => Self::Unknown,
        }
    }

    /// The time; `seen`, `never seen` or `unknown`; the count; and the source.
    pub fn fields(&self) -> (&str, &'static str, u64, &str) {
        match self {
            Self::Seen { at, count, source, .. } => (at, "seen", *count, source),
            Self::Never => ("", "never seen", 0, ""),
            Self::Unknown => ("", "unknown", 0, ""),
        }
    }
}

pub fn summary(server: &OpenServer, evidence: &Evidence) -> EvidenceSummary {
    EvidenceSummary {
        period: evidence.in_words(),
        gaps: evidence.gaps(),
        has_statements: evidence.covers() >= Covers::SomeStatements,
        has_sign_ins: evidence.covers() > Covers::Nothing,
        is_kept: server.keeps_evidence(),
        refusals: evidence.seen.keys().filter(|one| matches!(one.what, What::Refusal(..))).count(),
    }
}

/// Of the roles that have been seen.
pub fn last_seen(evidence: &Evidence) -> LastSeen {
    LastSeen(
        evidence
            .last_seen()
            .into_iter()
            .map(|(role, seen)| (role.to_owned(), LastUse::new(Some(seen), true)))
            .collect(),
    )
}

fn login_row(evaluator: &Evaluator, evidence: &Evidence, seen: &BTreeMap<&str, Seen>, id: RoleId) -> LoginRow {
    let role = evaluator.catalog().role(id).name.clone();
    let sign_in = evidence.host_rules.as_ref().map(|rules| {
        let lines = rules.iter().filter_map(|rule| match rule.applies_to(evaluator, id) {
            Some(true) => Some(format!("{} (line {})", rule.in_words(), rule.line)),
            Some(false) => None,
            None => Some(format!(
                "{}, if its name matches `{}` (line {})",
                rule.in_words(),
                rule.users.join(","),
                rule.line
            )),
        });
        lines.collect()
    });
    LoginRow {
        last_use: LastUse::new(seen.get(role.as_str()).copied(), evidence.covers() > Covers::Nothing),
        role,
        sign_in,
    }
}

pub fn login(evaluator: &Evaluator, evidence: &Evidence, role: &str) -> Result<LoginRow, AppError> {
    Ok(login_row(evaluator, evidence, &evidence.last_seen(), lookup::role(evaluator, role)?))
}

/// Those never seen first, and then the longest unseen.
pub fn list_logins(evaluator: &Evaluator, evidence: &Evidence, request: &ListSeen) -> Page<LoginRow> {
    let (catalog, seen, search) = (evaluator.catalog(), evidence.last_seen(), Search::new(&request.search));
    let is_listed = |&id: &RoleId| {
        catalog.is_user(id) && !catalog.role(id).system && search.matches(|| catalog.role(id).name.clone())
    };
    let mut logins: Vec<RoleId> = catalog.role_ids().filter(is_listed).collect();
    logins.sort_by_cached_key(|&id| {
        let name = &catalog.role(id).name;
        (seen.get(name.as_str()).map(|seen| seen.last), name.to_lowercase())
    });
    request.range.page(&logins, |&id| login_row(evaluator, evidence, &seen, id))
}

/// The rows of `access`, each with its use. With `unused` only those never seen, which takes evidence.
pub fn each_usage<E: From<AppError>>(
    usage: &Usage,
    filter: &AccessFilter,
    unused: bool,
    mut take: impl FnMut(Grantee, AccessRow<'_>, LastUse) -> Result<(), E>,
) -> Result<(), E> {
    let asked = filter.role.as_ref().map(|name| lookup::grantee(&usage.evaluator, name.as_deref())).transpose()?;
    if unused
        && (usage.evidence.covers() < Covers::SomeStatements || asked.is_some_and(|who| !usage.would_show(who, None)))
    {
        let why: String = usage.evidence.gaps().first().map(|gap| format!(": {gap}")).unwrap_or_default();
        let error = AppError::new(
            ErrorCode::Refused,
            format!("no privilege can be called unused, since there is no evidence of statements{why}"),
        );
        return Err(error
            .with_help("Install pg_stat_statements, or add a log that was written with log_statement = all.")
            .into());
    }
    each_held(&usage.evaluator, filter, |who, target, row| {
        let last = LastUse::new(usage.of(who, target, row.privilege), usage.would_show(who, Some(target)));
        if unused && last != LastUse::Never { Ok(()) } else { take(who, row, last) }
    })
}

/// Without what the role has only through PUBLIC, which no change to the role would take away.
pub fn list_usage(usage: &Usage, request: &ListUsage) -> Result<UsageList, AppError> {
    let (filter, search) = (
        AccessFilter { role: Some(Some(request.role.clone())), ..AccessFilter::default() },
        Search::new(&request.search),
    );
    let (mut page, wanted) = (Page { total: 0, rows: Vec::new() }, request.range.positions());
    each_usage::<AppError>(usage, &filter, request.unused, |_, row, last_use| {
        if row.via != "public" && search.matches(|| format!("{} {} {}", row.object.name, row.privilege, row.via)) {
            let AccessRow { role, object, privilege, via, .. } = row;
            let row = || UsageRow {
                role: role.to_owned(),
                object: object.clone(),
                privilege: privilege.to_string(),
                via: via.to_owned(),
                last_use,
            };
            page.rows.extend(wanted.contains(&page.total).then(row));
            page.total += 1;
        }
        Ok(())
    })?;
    Ok(UsageList { page, gaps: usage.gaps_of(lookup::role(&usage.evaluator, &request.role)?.into()) })
}

/// The latest first. Each cause is worked out on the catalog as it is now.
pub fn list_refusals(
    evaluator: &Evaluator,
    evidence: &Evidence,
    request: &ListSeen,
    now: Timestamp,
) -> Page<RefusalRow> {
    let search = Search::new(&request.search);
    let mut refusals: Vec<(&Sighting, Seen, &String, &Option<String>)> = Vec::new();
    for (one, seen) in evidence.each() {
        if let What::Refusal(message, statement) = &one.what
            && search.matches(|| format!("{} {message} {}", one.role, statement.as_deref().unwrap_or_default()))
        {
            refusals.push((one, seen, message, statement));
        }
    }
    refusals.sort_by_key(|(_, seen, ..)| Reverse(seen.last));
    request.range.page(&refusals, |&(one, seen, message, statement)| {
        let text = format!("ERROR:  {message}\nSTATEMENT:  {}", statement.as_deref().unwrap_or_default());
        let database = evaluator.database_named(&one.database).ok().or(evaluator.home());
        let error = PastedError::find(&text).ok().flatten().zip(evaluator.role_named(&one.role));
        let diagnosis =
            error.map(|(error, role)| error.diagnose(evaluator, role.into(), database, now)).unwrap_or_default();
        let is_certain = diagnosis.causes.len() == 1 && diagnosis.candidates.is_empty();
        let (cause, cure, edits) = match diagnosis.causes.into_iter().next() {
            None => ("Nothing in the catalog would give this error now".to_owned(), String::new(), Vec::new()),
            Some(cause) => {
                let reasons: Vec<String> = cause.reasons.iter().map(ToString::to_string).collect();
                let condition = cause.condition.map(|condition| format!("{condition}: ")).unwrap_or_default();
                // A cure for the wrong guess would only widen access.
                let unsure = "The log does not show which statement or object it was, so `grantree why` lists the possible cures";
                let Cure { edits, titles, advice, .. } = cause.cure.into();
                let advice =
                    advice.into_iter().filter_map(|it| it.grant.or(it.remedy.map(|remedy| remedy.to_string())));
                let cure: Vec<String> = titles.into_iter().chain(advice).collect();
                (condition + &reasons.join("; "), if is_certain { cure.join("; ") } else { unsure.to_owned() }, if is_certain { edits } else { Vec::new() })
            }
        };
        let (role, database, last) = (one.role.clone(), one.database.clone(), seen.time().to_string());
        RefusalRow {
            role,
            database,
            message: message.clone(),
            statement: statement.clone(),
            count: seen.count,
            last,
            cause,
            cure,
            edits,
        }
    })
}
