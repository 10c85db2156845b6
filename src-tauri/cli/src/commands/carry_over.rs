//! `carry-over`, and the warnings that lead to it.

use grantree_app::api::{CarryOver, LossCause};
use grantree_app::{AppError, ErrorCode, Home, OpenServer};
use grantree_core::words::count_of;

use crate::arguments::Source;
use crate::failure::Failure;
use crate::output::Cell::Text;
use crate::output::{Format, Rows};
use crate::{open, terminal};

const CURE: &str =
    "`grantree carry-over SOURCE --apply` puts the dates back; with --discard, the memberships stay permanent.";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The address that the server had before, as HOST:PORT, if it has moved too
    #[arg(long, value_name = "ADDRESS")]
    from: Option<String>,
    /// Record it. Nothing is sent to the server
    #[arg(long)]
    apply: bool,
    /// Leave the memberships permanent, and the earlier audit trail to itself, and stop reporting them
    #[arg(long)]
    discard: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn run(Arguments { source, from, apply, discard, format }: Arguments) -> Result<(), Failure> {
    let home = open::home();
    let server = open::server(&home, source).await?;
    let left = server.left_behind(&home, from.as_deref()).await?;
    let mut rows = Rows::new(format, &["member", "role", "until", "cause"]);
    for date in &left.dates {
        let cause = serde_json::to_value(date.cause).unwrap_or_default();
        rows.push(&[&date.member, &date.role, &date.until, cause.as_str().unwrap_or_default()].map(Text))?;
    }
    rows.finish()?;
    let changes = count_of(left.earlier_changes as usize, "earlier change");
    let both = format!("{} and {changes}", count_of(left.dates.len(), "expiry date"));
    if left.dates.is_empty() && left.earlier_changes == 0 {
        terminal::complain("Nothing was left behind. If the server has moved, give its old address with --from.");
    } else if apply {
        server.carry_over(&home, CarryOver { keep: !discard, from }).await?;
        terminal::complain(&format!("{} {both}.", if discard { "Set aside" } else { "Carried over" }));
    } else {
        terminal::complain(&format!("Add --apply to {} {both}.", if discard { "set aside" } else { "carry over" }));
    }
    Ok(())
}

/// Fails if a membership has lost its date. One that someone has granted again is only warned of, and only if `asked`.
pub async fn check_dates(home: &Home, server: &OpenServer, asked: bool) -> Result<(), Failure> {
    let dates = server.left_behind(home, None).await?.dates;
    let (maybe_meant, lost): (Vec<_>, Vec<_>) = dates.iter().partition(|date| date.cause == LossCause::GrantedAgain);
    if asked && !maybe_meant.is_empty() {
        maybe_meant.iter().for_each(|date| terminal::warn(&date.message));
        terminal::complain(CURE);
    }
    if lost.is_empty() {
        return Ok(());
    }
    let lines: Vec<_> = lost.iter().map(|date| terminal::plain(&date.message)).chain([CURE.into()]).collect();
    let message = format!("{} will not expire", count_of(lost.len(), "timed membership"));
    Err(AppError::new(ErrorCode::Refused, message).with_help(lines.join("\n")).into())
}

pub async fn warn_of_earlier_trail(home: &Home, server: &OpenServer) -> Result<(), Failure> {
    let changes = server.left_behind(home, None).await?.earlier_changes as usize;
    if changes > 0 {
        terminal::warn(&format!(
            "this leaves out {} made at this address while the server had another system identifier; if it has been \
             upgraded or restored, run `grantree carry-over SOURCE --apply`",
            count_of(changes, "change")
        ));
    }
    Ok(())
}
