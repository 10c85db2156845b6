//! The cases that change nothing on the server share it, and a window.

use anyhow::{Context, Result};

use crate::harness::{Window, demo_server};
use crate::{browsing, graph, terraform};

#[tokio::test]
async fn the_cases_that_only_read() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    macro_rules! run {
        ($case:path) => {
            Box::pin($case(&window)).await.context(stringify!($case))?;
            window.had_no_faults().await.context(stringify!($case))?;
        };
        ($case:path, $($rest:path),+) => {
            run!($case);
            window.reload().await?;
            run!($($rest),+);
        };
    }
    // After a right click the driver takes the button to be held, and loses Shift. So a case with one comes last.
    run!(
        browsing::the_roles_table_sorts_filters_and_hides_system_roles,
        browsing::the_keyboard_reaches_a_reason_and_comes_back,
        browsing::an_object_says_who_has_access_and_answers_a_question,
        graph::selecting_lights_up_a_family_and_one_click_shows_the_neighbours,
        graph::search_opens_a_collapsed_branch_and_unfolds_a_user,
        graph::the_hierarchy_tab_is_centred_on_its_role,
        terraform::the_server_a_role_a_form_and_a_review_each_have_their_terraform,
        browsing::columns_and_members_name_their_source
    );
    window.close().await
}
