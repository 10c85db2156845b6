//! Seeded: any values, saved or pasted in any of the usual ways, come back as they were; noise never panics or leaks.

use fastrand::Rng;
use grantree_app::connections::{Connections, ParseConnection};
use grantree_remote::connect::{Connector, Failure, Parameters};
use grantree_testbed::{DEFAULT_MAJOR, Server};
use secrecy::ExposeSecret;

use crate::support::{ask, assert_fails, environment, private_file};

fn text(random: &mut Rng) -> String {
    let pieces =
        ["a", "Z", "7", "é", "日", " ", ":", "\\", "'", "\"", "@", "/", "?", "&", "=", "%", "#", "*", "[", "$"];
    format!("x{}y", (0..random.usize(..6)).map(|_| random.choice(pieces).unwrap()).collect::<String>())
}

/// As some editor would save these lines.
fn saved(random: &mut Rng, lines: &[String]) -> Vec<u8> {
    let ending = random.choice(["\n", "\r\n", "\r"]).unwrap();
    let text = format!("# comment{ending}{ending}{}{}", lines.join(ending), if random.bool() { ending } else { "" });
    let marked = format!("\u{feff}{text}");
    match random.u8(..4) {
        0 => text.into_bytes(),
        1 => marked.into_bytes(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    }
}

/// Some bytes of `sound` changed, dropped or repeated.
fn mangled(random: &mut Rng, sound: &[u8]) -> Vec<u8> {
    let mangle = |&byte: &u8| match random.u8(..30) {
        0 => vec![],
        1 => vec![byte, byte],
        2 => vec![random.u8(..)],
        _ => vec![byte],
    };
    sound.iter().flat_map(mangle).collect()
}

#[tokio::test]
async fn a_pasted_string_gives_its_values_however_it_is_wrapped() {
    let home = tempfile::tempdir().unwrap();
    let connections = Connections::in_home(home.path()).with_environment(environment(home.path(), &[]));
    let paste = async |text: &str| connections.parse_connection(ParseConnection { text: text.into() }).await;
    for seed in 0..2000 {
        let random = &mut Rng::with_seed(seed);
        let (user, database, password) = (text(random), text(random), format!("{}hunter", text(random)));
        let escaped = |text: &str| text.bytes().map(|byte| format!("%{byte:02x}")).collect::<String>();
        let quoted = |text: &str| format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'"));
        let [name, base, secret] = [&user, &database, &password].map(|text| escaped(text));
        let bare = match random.u8(..3) {
            0 => format!("postgres://{name}:{secret}@db.test:6432/{base}"),
            1 => format!("jdbc:postgresql://db.test:6432/{base}?user={name}&password={secret}"),
            _ => format!(
                "host = db.test\tport=6432 user={} dbname={} password={}",
                quoted(&user),
                quoted(&database),
                quoted(&password)
            ),
        };
        let mut wrappings =
            vec!["{}", "\u{feff}{}\r\n", "  {}\u{a0}", "\"{}\"", "“{}”", "psql \"{}\"", "$ psql  -d `{}`"];
        if bare.contains("://") {
            wrappings.extend(["psql '{}'", "export DATABASE_URL=\"{}\"", "DB_URL = {}", "psql --dbname={}"]);
        }
        let pasted = random.choice(wrappings).unwrap().replace("{}", &bare);
        match paste(&pasted).await {
            Ok(parsed) => {
                let server = parsed.server;
                assert_eq!(
                    [server.host, server.port, server.user, server.database],
                    ["db.test", "6432", &user, &database],
                    "seed {seed}"
                );
                let mut parameters = Parameters::parse(bare.trim_start_matches("jdbc:")).unwrap();
                assert!(
                    parsed.password_token.is_some() && parameters.take_password().unwrap().expose_secret() == password
                );
            }
            // A value that looks like another URL is refused, lest it hold a password.
            Err(error) => assert!(format!("{user} {database}").contains("://"), "seed {seed}: {pasted}: {error:?}"),
        }
        let noise = format!("postgres://ann:hunter@db.test/app?sslmode=require{}", text(random));
        if let Err(error) = paste(&String::from_utf8_lossy(&mangled(random, noise.as_bytes()))).await {
            assert!(!format!("{error:?}").contains("hunter"), "seed {seed}: {error:?}");
        }
    }
    for (pasted, cause) in [
        ("psql 'postgres://ann:hunter@db.test/app' -c 'TABLE t", "does not end with it"),
        ("jdbc:mysql://db.test/app", "must start with `postgres://`"),
    ] {
        let error = paste(pasted).await.unwrap_err();
        assert!(error.message.contains(cause) && !format!("{error:?}").contains("hunter"), "{pasted}: {error:?}");
    }
}

#[test]
fn a_service_gives_its_values_however_its_file_was_saved() {
    let home = tempfile::tempdir().unwrap();
    let file = private_file(home.path(), "services", "");
    let environment = environment(home.path(), &[("PGSERVICEFILE", file.to_str().unwrap())]);
    let resolve = |contents: &[u8]| {
        std::fs::write(&file, contents).unwrap();
        Connector::parse_in("service=prod", &environment)
    };
    for seed in 0..1000 {
        let random = &mut Rng::with_seed(seed);
        let (user, database) = (text(random).replace("://", ""), text(random).replace("://", ""));
        let lines = [
            "[other]",
            "user=no",
            "[prod]",
            "host=db.test",
            &format!("user={user}"),
            &format!("dbname={database}"),
            "password=hunter",
        ];
        let lines =
            lines.map(|line| format!("{}{line}{}", " ".repeat(random.usize(..2)), "\t".repeat(random.usize(..2))));
        let contents = saved(random, &lines);
        let connector = resolve(&contents).unwrap();
        assert_eq!(
            [connector.host(), connector.user(), connector.database()],
            ["db.test", &user, &database],
            "seed {seed}"
        );
        if let Err(error) = resolve(&mangled(random, &contents)) {
            assert!(
                error.kind == Failure::Settings && !format!("{error:?}").contains("hunter"),
                "seed {seed}: {error:?}"
            );
        }
    }
    for (line, cause) in
        [("host = db", "a space before the `=`"), ("host= db", "starts with a space"), ("host=\"db\"", "or a quote")]
    {
        assert_fails(resolve(format!("[prod]\n{line}").as_bytes()), Failure::Settings, cause);
    }
}

#[tokio::test]
async fn a_password_file_signs_in_however_it_was_saved() {
    let server = Server::builder(DEFAULT_MAJOR).conf("scram_iterations = 16").start().await.unwrap();
    let home = tempfile::tempdir().unwrap();
    let file = private_file(home.path(), "passwords", "");
    let environment = environment(home.path(), &[("PGPASSFILE", file.to_str().unwrap())]);
    let port = server.port().to_string();
    let sign_in = async |user: &str, contents: &[u8]| {
        std::fs::write(&file, contents).unwrap();
        let settings = format!("host=127.0.0.1 port={port} dbname=postgres user={user}");
        ask(&Connector::parse_in(&settings, &environment).unwrap(), "SELECT current_user::text").await
    };
    for seed in 0..100 {
        let random = &mut Rng::with_seed(seed);
        let (user, password) = (format!("user{seed}"), format!("{}hunter", text(random)));
        server.run("postgres", &format!("CREATE USER {user} PASSWORD $p${password}$p$")).await.unwrap();
        let fields = ["127.0.0.1", &port, "postgres", &user].map(|field| if random.bool() { field } else { "*" });
        let line = format!("{}:{}", fields.join(":"), password.replace('\\', r"\\").replace(':', r"\:"));
        let contents = saved(random, &["*:*:*:other:no".into(), line]);
        assert_eq!(sign_in(&user, &contents).await.unwrap(), user, "seed {seed}");
        if let Err(error) = sign_in(&user, &mangled(random, &contents)).await {
            assert!(!format!("{error:?}").contains("hunter"), "seed {seed}: {error:?}");
        }
    }
    for line in [" 127.0.0.1:*:*:user0:hunter", "\"127.0.0.1\" : * : * : user0 : hunter"] {
        let error = assert_fails(sign_in("user0", line.as_bytes()).await, Failure::PasswordNeeded, "wants a password");
        assert!(error.help.unwrap().contains("would match but for its spaces or quotes"));
    }
    let error = assert_fails(sign_in("user0", b"*:*:*:user0:hunter  ").await, Failure::WrongPassword, "did not accept");
    assert!(error.help.unwrap().contains("ends with a space"));
}
