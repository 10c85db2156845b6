//! The commands in the README and the docs.

use std::path::Path;

use grantree_testbed::{DEFAULT_MAJOR, DEMO_DATABASE, Server};

use crate::program::{Ran, Shop};

/// Each command in a block of code, with the output that is shown for it.
fn examples(page: &str) -> Vec<(Vec<String>, Vec<&str>)> {
    let mut examples: Vec<(Vec<String>, Vec<&str>)> = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        let mut has_output = false;
        for line in block.lines().skip(1) {
            match line.trim_start_matches("$ ").strip_prefix("grantree ") {
                Some(command) => {
                    let words = shlex::split(command.trim_end_matches('\\')).unwrap();
                    let own = words
                        .into_iter()
                        .take_while(|word| !["<", ">", ">>", "|", "||", "&&"].contains(&word.as_str()));
                    examples.push((own.collect(), Vec::new()));
                    has_output = line.starts_with("$ ");
                }
                None if line.starts_with("$ ") => has_output = false,
                None => examples.last_mut().filter(|_| has_output).into_iter().for_each(|last| last.1.push(line)),
            }
        }
    }
    examples
}

#[tokio::test]
async fn every_command_is_understood_and_those_on_the_demo_print_what_is_shown() {
    let shop = Shop { server: Server::start(DEFAULT_MAJOR).await.unwrap(), home: tempfile::tempdir().unwrap() };
    shop.server.load_demo().await.unwrap();
    let (root, url) = (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), shop.server.url("dba", DEMO_DATABASE));
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (mut compared, mut faults) = (0, Vec::new());
    for path in docs.chain([root.join("README.md")]).filter(|path| path.extension().is_some_and(|it| it == "md")) {
        for (words, shown) in examples(&std::fs::read_to_string(&path).unwrap()) {
            let runs = !shown.is_empty() && words.iter().any(|word| word == "demo" || word == "$DEMO");
            let words = words.iter().map(|word| if word == "$DEMO" { &url } else { word.as_str() });
            let words: Vec<&str> = words.chain((!runs).then_some("--help")).collect();
            let Ran { status, out, err } = Ran::of(&mut shop.command(&words));
            let mut lines = shown.iter().filter(|line| runs && **line != "…");
            let missing =
                lines.find(|&&line| !line.is_empty() && !out.lines().chain(err.lines()).any(|printed| printed == line));
            if missing.is_some() || !runs && status != 0 {
                faults.push(format!(
                    "{}: {words:?} lacks {missing:?}:\n{err}{}",
                    path.display(),
                    &out[..out.floor_char_boundary(900)]
                ));
            }
            compared += usize::from(runs);
        }
    }
    assert!(faults.is_empty() && compared >= 15, "{compared} compared\n{}", faults.join("\n"));
}
