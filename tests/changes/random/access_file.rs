//! An export plans to nothing, and after random changes it brings the server back.

use fastrand::Rng;
use grantree_app::api::Edit;
use grantree_core::access_file::{AccessFile, export, updated};
use grantree_core::change::{Match, Plan};
use grantree_testbed::estate::{self, DATABASES};
use grantree_testbed::{Server, tested_majors};

use super::edits::Dice;
use super::make_sound;
use crate::desk::{Desk, assert_same, problems};

fn matching(text: &str) -> Edit {
    let file = AccessFile::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}")).into();
    Edit::Match(Match { name: "access.yaml".into(), file, skips_missing: false, allows_mass_removal: false })
}

fn assert_no_plan(desk: &Desk, text: &str, context: &str) {
    let plan = Plan::new(&desk.session.current(), &[matching(text)]).unwrap();
    assert!(
        plan.problems.is_empty() && plan.transactions.is_empty(),
        "{context}: {:?}\n{}\n{text}",
        plan.problems,
        plan.script()
    );
}

/// The file leaves alone the roles and the tables that it does not list, so the changes make none.
fn is_covered(edit: &Edit) -> bool {
    use Edit as E;
    matches!(
        edit,
        E::Grant { .. }
            | E::Revoke { .. }
            | E::SetOwner { .. }
            | E::SetDefault { .. }
            | E::Preset { .. }
            | E::Assign { .. }
            | E::Unassign { .. }
            | E::SetAttribute { .. }
            | E::SetConnectionLimit { .. }
            | E::DescribeRole { .. }
    )
}

#[tokio::test]
async fn an_export_plans_to_nothing_and_restores_the_server() {
    let mut restored = 0;
    for major in tested_majors(..) {
        for seed in estate::seeds(major.into()..u64::from(major) + 1).unwrap() {
            let (server, mut rng) = (Server::start(major).await.unwrap(), Rng::with_seed(seed));
            estate::build(&server, seed).await.unwrap();
            let (desk, context) =
                (Desk::on(server, "postgres", DATABASES[0]).await, format!("PostgreSQL {major}, seed {seed}"));
            let (before, current) = (desk.state().await, desk.session.current());
            let text = export(&current).to_yaml();
            assert_no_plan(&desk, &text, &context);
            assert_eq!(updated(&text, &current).unwrap(), text, "{context}");

            let mut dice = Dice { rng: &mut rng, evaluator: &current };
            let edits = std::iter::repeat_with(|| dice.edit()).flatten().filter(is_covered).take(15).collect();
            let (_, drift) = make_sound(&desk, edits, None, &context).await;
            desk.apply(&drift).await;
            let context = format!("{context}, after\n{}", drift.script);
            let annotated = text.replace("\nroles:\n", "\nroles: # ours\n");
            let kept = updated(&annotated, &desk.session.current()).unwrap();
            assert!(kept.contains("roles: # ours\n"), "{context}");
            assert_no_plan(&desk, &kept, &context);

            let review = desk.review([matching(&text)]).await;
            assert_eq!(problems(&review), [""; 0], "{context}\n{text}");
            desk.apply(&review).await;
            assert_same(&before, &desk.state().await, &format!("{context}restored by\n{}", review.script));
            restored += review.transactions.iter().map(|one| one.statements.len()).sum::<usize>();
        }
    }
    assert!(restored > 0);
}
