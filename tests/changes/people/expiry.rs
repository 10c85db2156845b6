//! Ending memberships on time, by the window and by the function. `tests/cli` has the command.

use grantree_app::api::{ApplyReview, Edit, Lapse, SessionEvent};

use super::support::{ADM_MANAGES_TEAM, LATER, NONE, PAST, answer, eventually, install, until};
use crate::desk::{BOTH_ENDS, Desk};
use crate::edits::create;

const EXPIRE: &str = "SELECT member, role, outcome, still_member FROM grantree.expire()";

fn ended(lapses: &[Lapse]) -> Vec<String> {
    assert!(lapses.iter().all(|lapse| lapse.problem.is_none()), "{lapses:#?}");
    lapses.iter().map(|lapse| lapse.member.clone()).collect()
}

#[tokio::test]
async fn the_window_ends_what_is_due_and_tells_of_sessions_that_outlive_it() {
    for (major, has_team) in [(14, true), (18, false)] {
        let script = "GRANT SELECT ON s.t TO team; CREATE ROLE crew IN ROLE team; GRANT crew TO bo;";
        let desk = Desk::new(major, "postgres", script).await;
        if has_team {
            desk.change([install("postgres")]).await;
        }
        desk.change([until("ann", "team", LATER), until("bo", "team", PAST), until("adm", "team", LATER)]).await;
        let mut switched = desk.server.connect_as("ann", "postgres").await.unwrap();
        let pid = answer(&mut switched, "SET ROLE team; SELECT pg_backend_pid()").await;
        assert!(desk.read_only().await.expire().await[0].problem.as_ref().unwrap().contains("read-only"));

        let (app, mut events) = desk.window("postgres").await;
        let mut next = async || loop {
            let event = tokio::time::timeout(std::time::Duration::from_secs(60), events.recv()).await;
            if let SessionEvent::Expired { mut lapses } = event.unwrap().unwrap() {
                assert_eq!(ended(&lapses).len(), 1);
                return lapses.remove(0);
            }
        };
        let overdue = next().await;
        assert_eq!((&*overdue.member, overdue.still_has.as_deref()), ("bo", Some("through `crew`")));
        assert_eq!(app.expiry_routes().await.unwrap().window_off, None);

        // Set by another program while the window is open.
        let soon = jiff::Timestamp::now() + jiff::SignedDuration::from_secs(2);
        desk.change([until("ann", "team", &soon.to_string())]).await;
        let lapse = next().await;
        assert!(jiff::Timestamp::now().as_second() >= soon.as_second());
        let pids: Vec<String> = lapse.sessions.iter().map(|session| session.pid.to_string()).collect();
        assert_eq!((&*lapse.member, lapse.still_has, pids), ("ann", None, vec![pid]));
        assert_eq!(desk.members("team").await, "adm,crew");
        assert_eq!(answer(&mut switched, "SELECT count(*) FROM s.t").await, "0");
    }
}

#[tokio::test]
async fn what_falls_due_after_a_review_can_be_left_and_is_then_overdue() {
    let desk = Desk::new(18, "postgres", "").await;
    let applier = &desk.session.workspace().applier;
    desk.change([until("ann", "team", PAST)]).await;
    let reviewed = applier.due().unwrap().edits;
    desk.change([until("bo", "team", PAST)]).await;
    let lapses = applier.expire_among(&desk.connections, Some(&reviewed), None, None).await.unwrap();
    let told: Vec<_> = lapses.iter().map(|lapse| (&*lapse.member, lapse.problem.as_deref())).collect();
    assert_eq!(told, [("bo", Some("it fell due after the review")), ("ann", None)]);
    assert_eq!(desk.members("team").await, "bo");
}

#[tokio::test]
async fn just_the_timed_grant_goes() {
    let desk = Desk::new(18, "postgres", ADM_MANAGES_TEAM).await;
    let adm = desk.as_user("adm").await;
    for route in ["local", "team", "function"] {
        if route == "team" {
            desk.change([install("postgres")]).await;
        }
        adm.change([until("ann", "team", PAST)]).await;
        desk.meddle("GRANT team TO ann").await;
        if route == "function" {
            assert_eq!(desk.ask("postgres", EXPIRE).await, "ann|team|expired|t");
        } else {
            assert_eq!(desk.expire().await[0].still_has.as_deref(), Some("by another grant"));
        }
        let grantors = "SELECT grantor::regrole FROM pg_auth_members WHERE member = 'ann'::regrole";
        assert_eq!(desk.ask("postgres", grantors).await, "postgres");
        desk.run("REVOKE team FROM ann").await;
    }

    // An admin's timed turn in a role leaves its ADMIN on that role alone.
    adm.change([until("adm", "team", PAST)]).await;
    assert_eq!(ended(&adm.expire().await), ["adm"]);
    assert!(desk.lets("adm", "GRANT team TO bo").await && !desk.is("pg_has_role('adm', 'team', 'USAGE')").await);

    // What a runner cannot end stays overdue, and holds up nothing else.
    desk.change([until("ann", "own", PAST)]).await;
    adm.change([until("bo", "team", PAST)]).await;
    let outcomes: Vec<_> = adm.expire().await.into_iter().map(|one| (one.member, one.problem.is_some())).collect();
    assert_eq!(outcomes, [("ann".to_owned(), true), ("bo".to_owned(), false)]);
    assert_eq!(desk.timed().await, ["ann own 2020 shared"]);
}

#[tokio::test]
async fn the_function_expires_with_its_callers_rights() {
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", &format!("{ADM_MANAGES_TEAM} CREATE ROLE boss SUPERUSER;")).await;
        desk.change([install("postgres")]).await;
        desk.assert_denied("adm", EXPIRE).await;
        desk.run("GRANT EXECUTE ON FUNCTION grantree.expire TO adm, bo").await;
        desk.as_user("adm").await.change([until("ann", "team", PAST), until("bo", "team", LATER)]).await;
        desk.change([until("bo", "boss", PAST)]).await;
        let settings = "SELECT prosecdef, proconfig[1] FROM pg_proc WHERE oid = 'grantree.expire'::regproc";
        assert_eq!(desk.ask("postgres", settings).await, "f|search_path=pg_catalog, pg_temp");
        desk.assert_denied("bo", EXPIRE).await;

        let mut session = desk.server.connect_as("ann", "postgres").await.unwrap();
        let pid = answer(&mut session, "SELECT pg_backend_pid()").await;
        let outcomes = "SELECT member, left(outcome, 7), still_member, sessions FROM grantree.expire()";
        assert_eq!(desk.ask("adm", outcomes).await, format!("ann|expired|f|{{{pid}}},bo|failed:|t|"), "on {major}");
        assert_eq!(desk.ask("postgres", EXPIRE).await, "bo|boss|expired|f");
        assert_eq!(desk.ask("postgres", EXPIRE).await, "");
        assert_eq!(desk.timed().await, ["bo team 2100 shared"]);
        let trail = "SELECT author, summary, reason FROM grantree.audit WHERE summary LIKE 'Expire%' ORDER BY id";
        let expected = "adm|Expire team for ann|on call,postgres|Expire boss for bo|on call";
        assert_eq!(desk.ask("postgres", trail).await, expected);

        // It clears the date of a grant that is gone, which would otherwise fall on the next.
        desk.run("REVOKE team FROM bo GRANTED BY adm; SELECT grantree.expire(); GRANT team TO bo GRANTED BY adm").await;
        assert_eq!(desk.timed().await, NONE);
        if major == 18 {
            let routes = desk.window("adm").await.0.expiry_routes().await.unwrap();
            assert!(routes.function.unwrap().fresh && routes.command.is_none() && routes.team.is_some());
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn two_runners_at_once_end_each_membership_once() {
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", "").await;
        let members = ["a", "b", "c", "d"];
        desk.change(members.map(create)).await;
        let (same_computer, other_computer) =
            (desk.as_user("postgres").await, desk.on_another_computer("postgres").await);
        let run = async |runner: Option<&Desk>| match runner {
            Some(runner) => ended(&runner.expire().await),
            None => {
                let rows =
                    desk.ask("postgres", "SELECT member || replace(outcome, 'expired', '') FROM grantree.expire()");
                rows.await.split_terminator(',').map(str::to_owned).collect()
            }
        };
        let pairs = [
            (Some(&desk), Some(&same_computer)),
            (Some(&desk), Some(&other_computer)),
            (Some(&desk), None),
            (None, None),
        ];
        for (round, (first, second)) in pairs.into_iter().enumerate() {
            if round == 1 {
                desk.change([install("postgres")]).await;
            }
            desk.change(members.map(|member| until(member, "team", PAST))).await;
            // Both have seen what is due before either can revoke. With local dates, one waits on this computer.
            let mut gate = desk.server.connect("postgres").await.unwrap();
            answer(&mut gate, "BEGIN; LOCK pg_auth_members IN SHARE MODE").await;
            let opening = async {
                let waiting = format!("SELECT count(*) >= {} FROM pg_locks WHERE NOT granted", 1 + round.min(1));
                eventually("the runners wait", async || desk.is(&waiting).await).await;
                answer(&mut gate, "COMMIT").await;
            };
            let (first, second, ()) = tokio::join!(run(first), run(second), opening);
            let mut all = [first, second].concat();
            all.sort();
            assert_eq!(all, members, "round {round} on {major}");
            assert_eq!((desk.members("team").await, desk.timed().await), (String::new(), vec![]));
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_extension_and_an_expiry_cannot_both_win() {
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", "").await;
        desk.change([install("postgres"), until("ann", "team", PAST)]).await;
        let mut rival = desk.server.connect("postgres").await.unwrap();
        let release = async |rival: &mut _| {
            eventually("it waits", async || desk.is("SELECT count(*) > 0 FROM pg_locks WHERE NOT granted").await).await;
            answer(rival, "COMMIT").await;
        };
        let extension =
            format!("BEGIN; INSERT INTO grantree.expiry (replaces, until) SELECT id, '{LATER}' FROM grantree.timed");
        for by_function in [false, true] {
            assert_eq!(answer(&mut rival, &extension).await, "");
            let expiring = async {
                if by_function { desk.ask("postgres", EXPIRE).await } else { ended(&desk.expire().await).concat() }
            };
            assert_eq!(tokio::join!(expiring, release(&mut rival)).0, "");
            assert_eq!(desk.timed().await, ["ann team 2100 shared"]);
            desk.change([until("ann", "team", PAST)]).await;
        }

        let review = desk.review([until("ann", "team", LATER)]).await;
        assert_eq!(answer(&mut rival, &format!("BEGIN; {EXPIRE}")).await, "ann|team|expired|f");
        let request = ApplyReview { digest: review.digest, reason: None, confirmation: None };
        let (late, ()) = tokio::join!(desk.session.apply_review(&desk.connections, request), release(&mut rival));
        assert_eq!(late.unwrap_err().code, grantree_app::ErrorCode::ReviewOutdated);
        assert_eq!((desk.members("team").await, desk.timed().await), (String::new(), vec![]));

        // A runner that decided before an extension finds that out.
        desk.change([until("ann", "team", PAST)]).await;
        let due: Vec<Edit> = desk.session.due().unwrap().edits;
        desk.change([until("ann", "team", LATER)]).await;
        assert!(crate::desk::problems(&desk.review(due).await)[0].contains("now ends at another moment"));
    }
}
