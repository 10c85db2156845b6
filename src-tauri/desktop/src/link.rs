//! Putting the `grantree` command on the PATH on macOS, where it lies inside the application.

use std::process::Command;

use grantree_app::{AppError, ErrorCode};
use tauri::AppHandle;

const LINK: &str = "/usr/local/bin/grantree";
/// The paths come as arguments, so that nothing in them is taken for AppleScript or for the shell.
const SCRIPT: &str = "on run {program, link}
do shell script \"mkdir -p /usr/local/bin && ln -sf \" & quoted form of program & \" \" & quoted form of link \
with administrator privileges
end run";

/// Returns where the command now is.
pub async fn link_command(_: &AppHandle) -> Result<String, AppError> {
    let failed = |cause: String| AppError::new(ErrorCode::Refused, format!("`{LINK}` was not made")).with_detail(cause);
    if cfg!(not(target_os = "macos")) {
        return Err(AppError::new(ErrorCode::Refused, "on this system the installer puts the command on the PATH"));
    }
    let program = std::env::current_exe().map_err(|error| failed(error.to_string()))?.with_file_name("grantree");
    let linking = move || Command::new("/usr/bin/osascript").args(["-e", SCRIPT]).arg(program).arg(LINK).output();
    let output = tauri::async_runtime::spawn_blocking(linking).await.map_err(|error| failed(error.to_string()))?;
    match output.map_err(|error| failed(error.to_string()))? {
        output if output.status.success() => Ok(LINK.to_owned()),
        output => Err(failed(String::from_utf8_lossy(&output.stderr).into_owned())),
    }
}
