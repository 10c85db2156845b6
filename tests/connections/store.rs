//! The SQLite file.

use futures_util::FutureExt;
use grantree_core::change::{Change, Slot, Value};
use grantree_store::{Intent, Outcome, StepToRecord, Store, StoreError};
use sqlx::{ConnectOptions, Connection};

fn intent(server_id: Option<&str>, address: &str, summary: &str) -> Intent {
    Intent {
        server_id: server_id.map(Into::into),
        address: address.into(),
        connection_name: Some("orders".into()),
        role: "dba".into(),
        os_user: "ann".into(),
        reason: None,
        summary: summary.into(),
        sql: "CREATE ROLE \"it's\";".into(),
        impact: "nobody gains".into(),
        notes: Default::default(),
        undoes: None,
        resumes: None,
        unshared_token: None,
    }
}

#[tokio::test]
async fn the_audit_trail_keeps_intents_and_outcomes_by_server() -> anyhow::Result<()> {
    let home = tempfile::tempdir()?;
    let store = Store::open(home.path()).await?;
    let first = store.record_plan(&intent(Some("1"), "tunnel:1", "first"), &[]).await?;
    store.record_plan(&intent(Some("2"), "tunnel:1", "another server"), &[]).await?;
    store.record_plan(&intent(None, "tunnel:1", "unidentified"), &[]).await?;
    store.record_plan(&intent(Some("1"), "direct:2", "interrupted"), &[]).await?;
    store.record_outcome(first, Outcome::Partial, Some("one of two")).await?;
    assert!(matches!(store.record_outcome(first, Outcome::Applied, None).await, Err(StoreError::NoOpenIntent(_))));

    let store = Store::open(home.path()).await?;
    let trail = store.audit_trail(Some("1"), "tunnel:1").await?;
    let seen: Vec<_> = trail.iter().map(|it| (it.intent.summary.as_str(), it.outcome, it.detail.as_deref())).collect();
    assert_eq!(seen, [("interrupted", None, None), ("first", Some(Outcome::Partial), Some("one of two"))]);
    assert_eq!(trail[1].intent, intent(Some("1"), "tunnel:1", "first"));
    assert!(trail[1].started_at.ends_with('Z') && trail[1].finished_at.as_ref() >= Some(&trail[1].started_at));
    assert_eq!(store.audit_trail(None, "tunnel:1").await?.len(), 1);
    assert_eq!(store.audit_trail(None, "direct:2").await?, []);
    Ok(())
}

#[tokio::test]
async fn several_programs_can_create_and_use_one_store_at_once() -> anyhow::Result<()> {
    let home = tempfile::tempdir()?;
    let home = home.path().join("not yet/100% there");
    let use_it = async || Store::open(&home).await?.record_plan(&intent(Some("1"), "db:1", "change"), &[]).await;
    futures_util::future::try_join_all((0..8).map(|_| use_it())).await?;
    assert_eq!(Store::open(&home).await?.audit_trail(Some("1"), "").await?.len(), 8);
    Ok(())
}

#[tokio::test]
async fn a_file_from_each_earlier_migration_opens_whole() -> anyhow::Result<()> {
    // What each migration made room for, as it was stored then.
    const ROWS: [&str; 4] = [
        "INSERT INTO connections (id, name, production, read_only, parameters, password_mode, password_command, in_keychain)
         VALUES ('c', 'orders', 1, 0, 'host=db', 'keychain', '', 1)",
        "INSERT INTO audit (server_id, address, role, os_user, summary, sql, impact, notes, outcome)
         VALUES ('1', 'db:1', 'dba', 'ann', 'a change', 'CREATE ROLE a;', '', '{}', 'applied')",
        "INSERT INTO history (connection_id, taken_at, summary, snapshot) VALUES ('c', '2026-01-01T00:00:00Z', '', x'01')",
        "INSERT INTO acceptance (server, finding, reason, os_user) VALUES ('1', 'f', 'known', 'ann')",
    ];
    let migrations = sqlx::migrate!("../migrations/local");
    for applied in 1..migrations.iter().count() {
        let home = tempfile::tempdir()?;
        let options = sqlx::sqlite::SqliteConnectOptions::new().filename(home.path().join("grantree.db"));
        let mut direct = options.create_if_missing(true).connect().await?;
        migrations.run_to(applied as i64, &mut direct).await?;
        for row in ROWS.into_iter().take(applied) {
            sqlx::query(row).execute(&mut direct).await?;
        }
        direct.close().await?;

        let store = Store::open(home.path()).await?;
        let saved = store.connection("c").await?;
        assert_eq!((saved.name.as_str(), saved.parameters.as_str(), saved.in_keychain), ("orders", "host=db", true));
        let trail = store.audit_trail(Some("1"), "").await?;
        assert!(
            trail.iter().all(|it| (it.intent.summary.as_str(), it.outcome) == ("a change", Some(Outcome::Applied)))
        );
        let kept = [trail.len(), store.history("c").await?.len(), store.acceptances("1").await?.len()];
        assert_eq!(kept, [2, 3, 4].map(|since| usize::from(applied >= since)), "after migration {applied}");
        assert!(store.timers("1", "db:1").await?.is_empty());
    }
    Ok(())
}

#[tokio::test]
async fn a_newer_file_is_refused_and_left_alone() -> anyhow::Result<()> {
    let home = tempfile::tempdir()?;
    let file = Store::open(home.path()).await?.path().to_owned();
    let mut direct = sqlx::sqlite::SqliteConnectOptions::new().filename(&file).connect().await?;
    let future = "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
                  VALUES (9999, 'future', true, x'00', 0)";
    sqlx::query(future).execute(&mut direct).await?;
    direct.close().await?;

    let newer = std::fs::read(&file)?;
    assert!(matches!(Store::open(home.path()).await, Err(StoreError::Newer { .. })));
    assert_eq!(std::fs::read(&file)?, newer);
    assert!(Store::set_aside_in(home.path()).is_empty());
    assert!(matches!(Store::open(&file).await, Err(StoreError::Unusable { .. })));
    Ok(())
}

#[tokio::test]
async fn a_damaged_file_is_set_aside_and_never_written_over() -> anyhow::Result<()> {
    let home = tempfile::tempdir()?;
    let store = Store::open(home.path()).await?;
    store.record_plan(&intent(Some("1"), "db:1", "a needle"), &[]).await?;
    let (file, sound) = (store.path().to_owned(), std::fs::read(store.path())?);
    drop(store);
    let page = sound.chunks(4096).position(|page| page.windows(8).any(|bytes| bytes == b"a needle")).unwrap();
    let mut deep = sound.clone();
    deep[page * 4096..][..4096].fill(0xFF);

    let damaged = [b"not a database, though long enough to be taken for one".repeat(40), sound[..5000].to_vec(), deep];
    let damaged = [&damaged[..], &[Vec::new(), vec![b'S']]].concat();
    for (number, bytes) in damaged.iter().enumerate() {
        std::fs::write(&file, bytes)?;
        if number == 2 {
            // Damage that opening does not meet is an error when it is read, and the next start deals with it.
            let reading = Store::open(home.path()).await?.audit_trail(Some("1"), "").await;
            assert!(matches!(reading, Err(StoreError::Damaged { .. })), "{reading:?}");
        }
        assert_eq!(Store::open(home.path()).await?.audit_trail(Some("1"), "").await?, []);
    }
    let kept = Store::set_aside_in(home.path()).iter().map(std::fs::read).collect::<Result<Vec<_>, _>>()?;
    assert!(kept == damaged);
    Ok(())
}

#[tokio::test]
async fn each_server_has_a_lock_of_its_own_for_its_dates() -> anyhow::Result<()> {
    let home = tempfile::tempdir()?;
    let store = Store::open(home.path()).await?;
    let held = store.lock_timers_of("/run/postgresql:5432").await?;
    store.lock_timers_of("7301").await?;
    assert!(store.lock_timers_of("/run/postgresql:5432").now_or_never().is_none());
    // An earlier release takes this file alone.
    assert!(std::fs::File::open(home.path().join("timers.lock"))?.try_lock().is_err());
    drop(held);
    store.lock_timers_of("/run/postgresql:5432").await?;
    Ok(())
}

#[tokio::test]
async fn a_step_with_very_many_changes_takes_little_room_and_comes_back_whole() -> anyhow::Result<()> {
    let home = tempfile::tempdir()?;
    let store = Store::open(home.path()).await?;
    let made = |number| {
        let role = format!("role {number}");
        Change { slot: Slot::Role { role: role.clone() }, from: None, to: Some(Value::Text(role)) }
    };
    let sizes = [0, 1000, 1001, 50_000];
    let step = |size| {
        let changes = store.pack((0..size).map(made)).unwrap();
        StepToRecord { database: "db", statements: 1, changes, timers: Vec::new() }
    };
    let entry = store.record_plan(&intent(Some("1"), "db:1", "many"), &sizes.map(step)).await?;
    assert_eq!(store.changes(entry).await?, sizes.map(|size| Vec::from_iter((0..size).map(made))));

    store.record_verified(entry, 0, "7", store.pack((0..2000).map(made))?).await?;
    store.record_verified(entry, 2, "8", store.pack([made(0)])?).await?;
    let steps = store.audit_trail(Some("1"), "db:1").await?.remove(0).steps;
    assert_eq!(Vec::from_iter(steps.iter().map(|step| step.facts)), [2000, 1000, 1, 50_000]);
    assert_eq!(Vec::from_iter(store.changes(entry).await?.iter().map(Vec::len)), [2000, 1000, 1, 50_000]);
    let bytes: u64 = std::fs::read_dir(home.path())?.map(|file| file.unwrap().metadata().unwrap().len()).sum();
    assert!(bytes < 2_000_000, "{bytes} bytes, where the JSON alone is 4 MB");
    Ok(())
}
