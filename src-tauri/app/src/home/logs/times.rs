//! A log's times, which end in the abbreviation of a zone.

use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};

/// One for each of the common abbreviations. Where two zones share one, the server's own setting decides.
const ZONES: &str = "UTC Etc/GMT Europe/London Europe/Berlin Europe/Lisbon Europe/Helsinki Europe/Moscow \
    America/New_York America/Chicago America/Denver America/Los_Angeles America/Anchorage America/Halifax \
    Pacific/Honolulu Asia/Kolkata Asia/Tokyo Asia/Seoul Asia/Hong_Kong Asia/Jakarta Asia/Karachi Australia/Sydney \
    Australia/Adelaide Australia/Perth Pacific/Auckland Africa/Johannesburg Africa/Lagos Africa/Nairobi";
const SHAPE: &[u8] = b"0000-00-00 00:00:00";
/// Where the seconds start.
const MINUTE: usize = 17;

/// Of `2031-05-06 07:08:09.123 CEST` at the start of `text`. The fraction is optional.
pub(super) fn time_length(text: &[u8]) -> Option<usize> {
    let fits = |(byte, shape): (&u8, &u8)| if *shape == b'0' { byte.is_ascii_digit() } else { byte == shape };
    let rest = text.get(SHAPE.len()..).filter(|_| text.iter().zip(SHAPE).all(fits))?;
    let fraction = rest.iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
    let zone = match rest[fraction..].strip_prefix(b" ")? {
        [b'+' | b'-', digits @ ..] => 1 + digits.iter().take_while(|byte| byte.is_ascii_digit()).count(),
        letters => letters.iter().take(5).take_while(|byte| byte.is_ascii_alphabetic()).count(),
    };
    (zone > 1).then_some(SHAPE.len() + fraction + 1 + zone)
}

pub(super) struct Clock {
    /// The server's `log_timezone`.
    zone: Option<TimeZone>,
    /// The last minute and zone that were read, and that minute in milliseconds.
    known: (String, String, i64),
    /// An abbreviation that had to be taken for UTC.
    pub unknown_zone: Option<String>,
}

impl Clock {
    pub fn new(zone: Option<&str>) -> Self {
        Self { zone: zone.and_then(|name| TimeZone::get(name).ok()), known: Default::default(), unknown_zone: None }
    }

    /// In milliseconds.
    pub fn read(&mut self, time: &str) -> Option<i64> {
        let milliseconds = |seconds: &str| seconds.parse().ok().map(|seconds: f64| (seconds * 1000.0).round() as i64);
        let Some((time, zone)) = time.rsplit_once(' ') else {
            return milliseconds(time).filter(|it| (0..1 << 46).contains(it));
        };
        let (minute, seconds) = time.split_at_checked(MINUTE)?;
        if (minute, zone) != (&self.known.0, &self.known.1) {
            let civil: DateTime = format!("{minute}00").parse().ok()?;
            let start = self.offset(civil, zone)?.to_timestamp(civil).ok()?.as_millisecond();
            self.known = (minute.to_owned(), zone.to_owned(), start);
        }
        Some(self.known.2 + milliseconds(seconds).filter(|it| (0..61_000).contains(it))?)
    }

    fn offset(&mut self, civil: DateTime, abbreviation: &str) -> Option<Offset> {
        if let Some(digits) = abbreviation.strip_prefix(['+', '-']) {
            let number: i32 = format!("{digits:0<4}").get(..4)?.parse().ok()?;
            let sign = if abbreviation.starts_with('-') { -1 } else { 1 };
            return Offset::from_seconds(sign * (number / 100 * 3600 + number % 100 * 60)).ok();
        }
        let usual = ZONES.split_whitespace().filter_map(|name| TimeZone::get(name).ok());
        let found = self.zone.clone().into_iter().chain(usual).find_map(|zone| {
            // In the hour that comes twice, only the abbreviation says which it is.
            let times = [zone.to_ambiguous_timestamp(civil).earlier(), zone.to_ambiguous_timestamp(civil).later()];
            let mut offsets = times.into_iter().flatten().map(|time| zone.to_offset_info(time));
            offsets.find(|info| info.abbreviation() == abbreviation).map(|info| info.offset())
        });
        if found.is_none() && abbreviation != "UTC" {
            self.unknown_zone = Some(abbreviation.to_owned());
        }
        Some(found.unwrap_or(Offset::UTC))
    }
}
