//! A Tauri command for each line of the app's table. None does anything but pass the call on.

use std::convert::identity;
use std::sync::Arc;

use grantree_app::App;
use grantree_app::api::*;
use grantree_app::server::About;
use tauri::ipc::{Channel, Invoke};
use tauri::{AppHandle, State};

use crate::menu;

mod shell {
    pub use crate::link::link_command;
    pub use crate::logs::reveal_logs;
    pub use crate::updates::{check_for_update, install_update, update_settings};
}

macro_rules! handlers {
    (
        shell { $($native:ident($($native_request:ty)?) -> $native_response:ty;)* }
        connections { $($stored:ident($($stored_request:ty)?) -> $stored_response:ty;)* }
        app { $($own:ident($($own_request:ty)?) -> $own_response:ty;)* }
        personal { $($about:ident($($about_request:ty)?) -> $about_response:ty;)* }
        session { $($asked:ident($($asked_request:ty)?) -> $asked_response:ty;)* }
    ) => {
        $(
            #[tauri::command]
            async fn $native(app: AppHandle, $(request: $native_request)?) -> Result<$native_response, AppError> {
                shell::$native(&app, $(identity::<$native_request>(request))?).await
            }
        )*
        $(
            #[tauri::command]
            async fn $stored(app: State<'_, Arc<App>>, $(request: $stored_request)?) -> Result<$stored_response, AppError> {
                app.home().$stored($(identity::<$stored_request>(request))?).await
            }
        )*
        $(
            #[tauri::command]
            async fn $own(app: State<'_, Arc<App>>, $(request: $own_request)?) -> Result<$own_response, AppError> {
                app.$own($(identity::<$own_request>(request))?).await
            }
        )*
        $(
            #[tauri::command]
            async fn $about(app: State<'_, Arc<App>>, $(request: $about_request)?) -> Result<$about_response, AppError> {
                let whom = None$(.or(Some(<$about_request as About>::whom(&request))))?;
                app.answer_about(whom, move |open| open.$about($(identity::<$about_request>(request))?)).await
            }
        )*
        $(
            #[tauri::command]
            async fn $asked(app: State<'_, Arc<App>>, $(request: $asked_request)?) -> Result<$asked_response, AppError> {
                app.answer(move |open| open.$asked($(identity::<$asked_request>(request))?)).await
            }
        )*

        pub fn handler() -> impl Fn(Invoke) -> bool + Send + Sync + 'static {
            tauri::generate_handler![
                open_session, enable_menu_items, $($native,)* $($stored,)* $($own,)* $($about,)* $($asked,)*
            ]
        }
    };
}

grantree_app::commands!(handlers);

#[tauri::command]
async fn open_session(
    app: State<'_, Arc<App>>,
    request: OpenSession,
    events: Channel<SessionEvent>,
) -> Result<SessionInfo, AppError> {
    let tell = move |event| {
        if let Err(error) = events.send(event) {
            tracing::debug!(%error, "the window missed an event");
        }
    };
    app.open_session(request, tell).await
}

#[tauri::command]
fn enable_menu_items(app: AppHandle, ids: Vec<String>) -> tauri::Result<()> {
    menu::enable_only(&app, &ids)
}
