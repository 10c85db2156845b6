//! A cursor over SUBSCRIBE: the differences between one answer to a query and the next.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use super::Shared;
use super::act::Actor;
use super::fault::{Fault, Outcome};
use super::region::Region;
use super::tokens::Tokens;
use super::wire::{Table, Values};

const NUMERIC: u32 = 1700;
const INT8: u32 = 20;

pub(super) struct Subscription {
    query: String,
    wants_snapshot: bool,
    /// Nothing runs until the first FETCH, so a change between DECLARE and that is never reported as one.
    running: Option<Running>,
}

struct Running {
    region: Arc<Region>,
    rows: Vec<Values>,
    cuts: u32,
}

impl Subscription {
    pub fn declare(tokens: &mut Tokens) -> Outcome<Self> {
        if !tokens.seek("subscribe (") && !tokens.seek("subscribe to (") {
            return Err(Fault::unmodelled("a cursor over anything but SUBSCRIBE (query)"));
        }
        let query = tokens.bracketed().to_owned();
        if tokens.has("progress") || tokens.has("envelope") {
            return Err(Fault::unmodelled("PROGRESS or ENVELOPE"));
        }
        Ok(Self { query, wants_snapshot: !tokens.has("false"), running: None })
    }

    pub async fn fetch(&mut self, shared: &Shared, actor: &Actor, tokens: &mut Tokens<'_>) -> Outcome<Table> {
        let timeout = tokens.seek("timeout =").then(|| duration(&tokens.text().unwrap_or_default())).transpose()?;
        let started = Instant::now();
        loop {
            let changes = self.changes(shared, actor).await?;
            if !changes.rows.is_empty() || timeout.is_some_and(|timeout| started.elapsed() >= timeout) {
                return Ok(changes);
            }
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    }

    async fn changes(&mut self, shared: &Shared, actor: &Actor) -> Outcome<Table> {
        let (region, cuts, is_refused) = {
            let state = shared.state();
            (Arc::clone(&state.region), state.cuts, state.refuses_subscribe)
        };
        match &self.running {
            _ if is_refused => {
                return Err(Fault::plain("SUBSCRIBE is not available: the stand-in was told to refuse it"));
            }
            Some(running) if running.cuts != cuts => return Err(Fault::new("53200", "SUBSCRIBE fell behind")),
            Some(running) if Arc::ptr_eq(&running.region, &region) => return Ok(Table::default()),
            _ => {}
        }
        let Table { columns, rows } = shared.query(actor, &self.query).await?;
        let before = match self.running.replace(Running { region, rows: rows.clone(), cuts }) {
            Some(running) => running.rows,
            None if self.wants_snapshot => Vec::new(),
            None => return Ok(Table::default()),
        };
        let mut counts = BTreeMap::<Values, i64>::new();
        for (row, count) in before.into_iter().map(|row| (row, -1)).chain(rows.into_iter().map(|row| (row, 1))) {
            *counts.entry(row).or_default() += count;
        }
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis();
        let changed = counts.into_iter().filter(|(_, count)| *count != 0);
        Ok(Table {
            columns: [vec![("mz_timestamp".into(), NUMERIC), ("mz_diff".into(), INT8)], columns].concat(),
            rows: changed
                .map(|(row, count)| [vec![Some(now.to_string()), Some(count.to_string())], row].concat())
                .collect(),
        })
    }
}

fn duration(text: &str) -> Outcome<Duration> {
    let in_unit = |(unit, millis): (&str, u64)| Some(text.strip_suffix(unit)?.parse::<u64>().ok()? * millis);
    let millis = [("ms", 1), ("s", 1000)].into_iter().find_map(in_unit);
    millis.map(Duration::from_millis).ok_or_else(|| Fault::unmodelled(format!("the interval {text}")))
}
