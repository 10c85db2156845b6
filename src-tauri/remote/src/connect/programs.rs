//! What another program needs in order to run from a window as it would in a terminal.

use std::process::Stdio;
use std::time::Duration;

use tokio::process::Command;
use tokio::sync::OnceCell;

const TO_START_A_SHELL: Duration = Duration::from_secs(5);
const MARK: &str = "grantree-path=";

pub(super) async fn prepare(command: &mut Command) {
    static PATH: OnceCell<Option<String>> = OnceCell::const_new();
    // An application that the Finder has opened lacks the PATH of the user's shell.
    if cfg!(target_os = "macos") && std::env::var_os("TERM").is_none() {
        let shell = std::env::var("SHELL").unwrap_or_else(|_| "/bin/zsh".to_owned());
        command.envs(PATH.get_or_init(|| path_of(&shell)).await.iter().map(|path| ("PATH", path)));
    }
    // With a console of its own it would flash a window. Under a terminal it shares that one.
    #[cfg(windows)]
    if !std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        command.creation_flags(CREATE_NO_WINDOW);
    }
}

/// A login shell may print anything first, and not every shell keeps PATH as one word.
async fn path_of(shell: &str) -> Option<String> {
    let mut login = Command::new(shell);
    login.args(["-ilc", &format!("printf {MARK}; /usr/bin/printenv PATH")]).stdin(Stdio::null()).kill_on_drop(true);
    let printed = tokio::time::timeout(TO_START_A_SHELL, login.output()).await.ok()?.ok()?.stdout;
    Some(String::from_utf8(printed).ok()?.rsplit_once(MARK)?.1.lines().next()?.to_owned())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    #[tokio::test]
    async fn the_path_is_found_among_what_a_login_shell_prints() {
        let directory = tempfile::tempdir().unwrap();
        let shell = directory.path().join("shell");
        std::fs::write(&shell, "#!/bin/sh\necho Welcome\nPATH=/opt/tools:/bin /bin/sh -c \"$2\"\necho Bye").unwrap();
        std::fs::set_permissions(&shell, PermissionsExt::from_mode(0o700)).unwrap();
        assert_eq!(super::path_of(shell.to_str().unwrap()).await.as_deref(), Some("/opt/tools:/bin"));
    }
}
