//! Times and lengths of time, as people type them.

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, SpanRelativeTo, Timestamp};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TimeError {
    #[error("`{0}` is not a time; write it as 2031-05-06, as 2031-05-06 18:00, or as 2031-05-06T18:00:00Z")]
    NotATime(String),
    #[error("`{0}` is ambiguous, since either the day or the month may come first; write it as 2031-05-06")]
    Ambiguous(String),
    #[error("`{0}` is not a length of time above zero, such as 90min, 1h30m, 8h, 2 days or 1w")]
    NotALength(String),
}

/// A day is 24 hours.
pub fn length(text: &str) -> Result<SignedDuration, TimeError> {
    let span = text
        .trim()
        .to_lowercase()
        .parse::<Span>()
        .and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours()));
    span.ok().filter(|length| length.as_secs() > 0).ok_or_else(|| TimeError::NotALength(text.to_owned()))
}

/// A date by itself is the last second of that day. `zone` is for a time that has none.
pub fn end_of(text: &str, zone: &TimeZone) -> Result<Timestamp, TimeError> {
    moment(text, zone, |date| date.at(23, 59, 59, 0))
}

/// As [`end_of`], or `today`, `tomorrow` or a length of time from now.
pub fn until(text: &str, now: Timestamp, zone: &TimeZone) -> Result<Timestamp, TimeError> {
    match length(text).ok().and_then(|length| now.checked_add(length).ok()) {
        Some(then) => Ok(Timestamp::from_second(then.as_second()).unwrap_or(then)),
        None => end_of(&with_date(text, now, zone), zone),
    }
}

/// A date by itself is the start of that day. It may also be `today`, `yesterday` or a length of time before now.
pub fn since(text: &str, now: Timestamp, zone: &TimeZone) -> Result<Timestamp, TimeError> {
    let ago = length(text.trim().trim_end_matches(" ago")).ok().and_then(|length| now.checked_sub(length).ok());
    ago.map_or_else(|| moment(&with_date(text, now, zone), zone, DateTime::from), Ok)
}

/// With `tomorrow` and its like as dates.
fn with_date(text: &str, now: Timestamp, zone: &TimeZone) -> String {
    let (today, lower) = (zone.to_datetime(now).date(), text.trim().to_lowercase());
    let days = [("today", Ok(today)), ("tomorrow", today.tomorrow()), ("yesterday", today.yesterday())];
    let dated = days.into_iter().find_map(|(word, date)| Some(format!("{}{}", date.ok()?, lower.strip_prefix(word)?)));
    dated.unwrap_or_else(|| text.to_owned())
}

fn moment(text: &str, zone: &TimeZone, in_day: fn(Date) -> DateTime) -> Result<Timestamp, TimeError> {
    let (typed, wrong) = (text.trim(), || TimeError::NotATime(text.to_owned()));
    if let Ok(exact) = typed.replace(" UTC", "Z").parse() {
        return Ok(exact);
    }
    let (day, time) = typed.split_once([' ', 'T']).unwrap_or((typed, ""));
    let date = date(day).ok_or_else(wrong)?.ok_or_else(|| TimeError::Ambiguous(text.to_owned()))?;
    let time = format!("{}{}", if time.trim().find(':') == Some(1) { "0" } else { "" }, time.trim());
    let civil = if time.is_empty() { in_day(date) } else { date.to_datetime(time.parse().map_err(|_| wrong())?) };
    zone.to_timestamp(civil).map_err(|_| wrong())
}

/// The inner `None` is for one that can be read in two ways.
fn date(text: &str) -> Option<Option<Date>> {
    let parts: Vec<&str> = text.split(['-', '/', '.']).collect();
    let [first, second, third] = parts[..] else { return None };
    let date = |year: &str, month: &str, day: &str| {
        Date::new(year.parse().ok().filter(|_| year.len() == 4)?, month.parse().ok()?, day.parse().ok()?).ok()
    };
    // Wherever dots are used, the day comes first.
    let month_first = date(third, first, second).filter(|_| !text.contains('.'));
    match (date(first, second, third).or(date(third, second, first)), month_first) {
        (Some(one), Some(other)) => Some((one == other).then_some(one)),
        (one, other) => one.or(other).map(Some),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_read_in_their_usual_spellings() {
        for (text, minutes) in
            [("90min", 90), ("1h30m", 90), ("1.5h", 90), ("1w", 10_080), ("8H", 480), ("2 days", 2880), ("5m", 5)]
        {
            assert_eq!(length(text), Ok(SignedDuration::from_mins(minutes)), "{text}");
        }
        for text in ["0h", "-1h", "8", "1 month", "soon", ""] {
            assert!(length(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_day_is_included_whole_in_the_given_zone() {
        let (now, zone) = ("2030-06-15T23:30:00Z".parse().unwrap(), TimeZone::fixed(jiff::tz::offset(2)));
        for (text, expected) in [
            ("2030-12-31", "2030-12-31T21:59:59Z"),
            ("31/12/2030", "2030-12-31T21:59:59Z"),
            ("12/31/2030", "2030-12-31T21:59:59Z"),
            ("01.02.2031", "2031-02-01T21:59:59Z"),
            ("2030-12-31 18:00", "2030-12-31T16:00:00Z"),
            ("2030-12-31 18:00 UTC", "2030-12-31T18:00:00Z"),
            ("2030-12-31T18:00:00-05:00", "2030-12-31T23:00:00Z"),
            ("Tomorrow", "2030-06-17T21:59:59Z"),
            ("tomorrow 9:00", "2030-06-17T07:00:00Z"),
        ] {
            assert_eq!(until(text, now, &zone).unwrap().to_string(), expected, "{text}");
        }
        assert_eq!(since("2030-06-01", now, &zone).unwrap().to_string(), "2030-05-31T22:00:00Z");
        assert_eq!(since("7d", now, &zone).unwrap().to_string(), "2030-06-08T23:30:00Z");
        assert_eq!(until("01/02/2031", now, &zone), Err(TimeError::Ambiguous("01/02/2031".to_owned())));
        assert!(matches!(until("2031-02-30", now, &zone), Err(TimeError::NotATime(_))));
    }
}
