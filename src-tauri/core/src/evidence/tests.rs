use super::*;

fn sighting(source: Source) -> Sighting {
    Sighting { role: "ann".into(), database: "shop".into(), what: What::Statement("SELECT $1".into()), source }
}

fn count(evidence: &Evidence) -> u64 {
    evidence.each().iter().map(|(_, seen)| seen.count).sum()
}

#[test]
fn logs_that_are_read_again_grow_or_are_joined_count_once() {
    let mut evidence = Evidence::default();
    for (first, last, calls, total) in [
        (10, 20, 5, 5),
        (10, 20, 5, 5),
        (10, 30, 8, 8),
        (30, 40, 4, 12),
        (50, 50, 1, 13),
        (50, 50, 1, 13),
        (10, 50, 13, 13),
    ] {
        evidence.merge([(sighting(Source::Log), Stretch { first, last, count: calls })]);
        assert_eq!(count(&evidence), total);
    }
    evidence.merge((1..=20).map(|day| (sighting(Source::Log), Stretch::at(day * DAY))));
    evidence.compact();
    evidence.merge([(sighting(Source::Log), Stretch::at(3 * DAY)), (sighting(Source::Audit), Stretch::at(0))]);
    assert_eq!(count(&evidence), 33);
}

#[test]
fn a_counter_adds_what_it_has_gained_and_starts_afresh_when_it_falls() {
    let mut evidence = Evidence::default();
    for (now, calls, total, last) in [(1, 5, 5, 1), (2, 5, 5, 1), (3, 7, 7, 3), (4, 2, 9, 4)] {
        let Sighting { role, database, source, .. } = sighting(Source::Statistics);
        let statement = Some("SELECT 'hush'".into());
        evidence.count(
            &[Counter { id: "a".into(), role, database, statement, is_inner: false, source, calls, since: 0 }],
            now,
        );
        assert_eq!((count(&evidence), evidence.last_seen()["ann"].last), (total, last));
    }
    assert!(!serde_json::to_string(&evidence).unwrap().contains("hush"));
}

#[test]
fn the_stored_form_stays_readable() {
    let stored = r#"{"seen":[[{"role":"ann","database":"shop","what":{"statement":"SELECT $1"},"source":"log"},
        [{"first":1,"last":2,"count":3}]]],"counters":{"a":[5,1]},
        "periods":[{"source":"log","from":1,"to":2,"covers":"statements","gaps":[]}]}"#;
    let evidence: Evidence = serde_json::from_str(stored).unwrap();
    assert_eq!((count(&evidence), evidence.covers()), (3, Covers::Statements));
}

#[test]
fn resets_and_days_without_a_log_are_gaps() {
    let mut evidence = Evidence::default();
    for (source, from, to) in [
        (Source::Statistics, 0, 1),
        (Source::Statistics, 0, 2),
        (Source::Statistics, 3, 4),
        (Source::Log, 0, 1),
        (Source::Log, 8, 9),
    ] {
        evidence.cover(Period { source, from: from * DAY, to: to * DAY, covers: Covers::Statements, gaps: Vec::new() });
    }
    assert_eq!(evidence.length(&[Covers::Statements]), 4 * DAY);
    assert_eq!(
        evidence.gaps(),
        [
            "pg_stat_statements was reset, and what ran between 1970-01-03 00:00 UTC and 1970-01-04 00:00 UTC is missing",
            "nothing from logs was read for the time between 1970-01-02 00:00 UTC and 1970-01-09 00:00 UTC",
        ]
    );
}
