use super::{Draft, Mark, StageError};
use crate::change::Edit;
use crate::testing::*;

const LATER: &str = "2100-01-01T00:00:00Z";

/// Stages the edits one at a time, and returns the titles of those that are pending and what they would leave.
fn staged(start: &TestCatalog, edits: impl IntoIterator<Item = Edit>) -> (Vec<String>, TestCatalog) {
    let (mut draft, current) = (Draft::default(), start.evaluator());
    edits.into_iter().for_each(|edit| draft.stage(&current, vec![edit], None).unwrap());
    (draft.edits.iter().map(Edit::title).collect(), start.after(draft.edits))
}

fn until(until: &str) -> Edit {
    let (member, role, until) = ("ann".into(), "team".into(), until.into());
    Edit::AssignUntil { member, role, until, reason: String::new(), limit_standing: false }
}

#[test]
fn removing_an_expiry_and_changing_options_both_take_effect_in_either_order() {
    let start = TestCatalog::small(17).member("ann", "team").until(LATER);
    let (remove, change) = (Edit::assign("ann", "team"), assign_with("ann", "team", "-set"));
    for edits in [[remove.clone(), change.clone()], [change, remove]] {
        assert_eq!(staged(&start, edits).1.memberships("ann"), ["team by postgres: inherit"]);
    }
}

#[test]
fn the_edits_of_one_membership_end_as_if_each_had_been_applied() {
    let edits = [
        Edit::assign("ann", "team"),
        assign_with("ann", "team", "admin"),
        assign_with("ann", "team", "-inherit"),
        until("2050-01-01T00:00:00Z"),
        until("2060-01-01T00:00:00Z"),
    ];
    let timed = TestCatalog::small(17).member("ann", "team").until(LATER);
    for start in [TestCatalog::small(17), timed] {
        for choice in 0..edits.len().pow(3) {
            let chosen = [1, 5, 25].map(|step| edits[choice / step % edits.len()].clone());
            if start.plan(chosen.clone()).problems.is_empty() {
                assert_eq!(
                    staged(&start, chosen.clone()).1.memberships("ann"),
                    start.after(chosen.clone()).memberships("ann"),
                    "{chosen:#?}"
                );
            }
        }
    }
}

#[test]
fn changing_ones_mind_leaves_no_trace() {
    let start = TestCatalog::small(17).member("bo", "team");
    let (titles, _) = staged(
        &start,
        [
            grant("bo", "SELECT INSERT", "table s.t"),
            Edit::unassign("bo", "team"),
            until(LATER),
            assign_with("ann", "team", "admin"),
            revoke("bo", "INSERT", "table s.t"),
            Edit::assign("bo", "team"),
            Edit::unassign("ann", "team"),
        ],
    );
    assert_eq!(titles, ["Grant SELECT on s.t to bo"]);
}

#[test]
fn an_edit_is_replaced_in_its_place_and_shown_with_a_mark() {
    let start = TestCatalog::small(17);
    let (mut draft, current) = (Draft::default(), start.evaluator());
    draft.stage(&current, vec![Edit::assign("ann", "team"), grant("own", "CREATE", "database db")], None).unwrap();
    draft.stage(&current, vec![Edit::assign("bo", "team")], Some(1)).unwrap();
    assert_eq!(draft.ids, [3, 2]);
    assert_eq!(["ann", "bo"].map(|user| draft.view(&current).mark_of(start.role(user))), [None, Some(Mark::Changed)]);
    assert_eq!(draft.stage(&current, Vec::new(), Some(1)), Err(StageError::NotPending));
}
