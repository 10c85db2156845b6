//! Drivers' URLs, ADO.NET strings, psql commands and variables, in libpq's terms.

use grantree_remote::connect::Pasted;
use secrecy::ExposeSecret;

#[test]
fn each_form_gives_its_parameters_and_names_what_it_ignores() {
    for (text, pairs, ignored) in [
        (
            "jdbc:postgresql://db/a?password=hunter&ssl=true&ApplicationName=x&tcpKeepAlive=true",
            "application_name=x dbname=a host=db sslmode=verify-full",
            "tcpKeepAlive",
        ),
        (
            "jdbc:postgresql://db/a?ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory",
            "dbname=a host=db sslmode=require",
            "",
        ),
        (
            "jdbc:postgresql://db?ssl=true&sslfactory=org.postgresql.ssl.DefaultJavaSSLFactory",
            "host=db sslmode=verify-full sslrootcert=system",
            "",
        ),
        (
            "jdbc:postgresql://db?targetServerType=primary&channelBinding=require&loginTimeout=5",
            "channel_binding=require connect_timeout=5 host=db target_session_attrs=primary",
            "",
        ),
        ("jdbc:postgresql:a", "dbname=a host=localhost", ""),
        (
            "postgresql://u:hunter@db/a?schema=s&sslaccept=strict&sslcert=ca.pem&pgbouncer=true",
            "dbname=a host=db sslmode=verify-full sslrootcert=ca.pem user=u",
            "schema pgbouncer",
        ),
        ("postgresql+asyncpg://db/a?ssl=verify-full", "dbname=a host=db sslmode=verify-full", ""),
        ("postgres://db?sslmode=no-verify&options=endpoint=ep-1", "host=db options=endpoint=ep-1 sslmode=require", ""),
        (
            "Host=db;Port=1;Database=a;Username=u;Password=\"hunter\";SSL Mode=VerifyFull;Root Certificate=ca.pem;",
            "dbname=a host=db port=1 sslmode=verify-full sslrootcert=ca.pem user=u",
            "",
        ),
        (
            "server=db;user id='a;''b';Ssl Mode=Require;Trust Server Certificate=false;Maximum Pool Size=9",
            r"host=db sslmode=verify-full sslrootcert=system user='a;\'b'",
            "Maximum Pool Size",
        ),
        ("host=db;password=hunter", "host=db", ""),
        ("host=db options='a;b=c'", "host=db options=a;b=c", ""),
        (
            "$ PGPASSWORD='hunter' PGSSLMODE=require psql \\\n  --host=db --port 1 -WUu -c 'TABLE t' a",
            "dbname=a host=db port=1 sslmode=require user=u",
            "-W -c",
        ),
        ("psql -h db -U u -d a --set=sslmode=require -v x=1", "dbname=a host=db sslmode=require user=u", "-v"),
        ("psql \"postgres://u:hunter@db/a\" -c \"SELECT 1\"", "dbname=a host=db user=u", "-c"),
        ("psql -U u 'host=db sslmode=require'", "host=db sslmode=require user=u", ""),
        ("export PGPASSWORD=hunter; psql a u", "dbname=a user=u", ""),
        (
            "# ours\r\nDIRECT_URL=postgres://other\r\nDATABASE_URL='postgres://u:hunter@db/a'\r\nPORT=80",
            "dbname=a host=db user=u",
            "DIRECT_URL",
        ),
        ("spring.datasource.url=jdbc:postgresql://db/a\nspring.datasource.username=u", "dbname=a host=db user=u", ""),
        ("  - DATABASE_URL=postgres://db/a", "dbname=a host=db", ""),
        ("DATABASE_URL: postgres://db/a", "dbname=a host=db", ""),
        ("$env:DATABASE_URL = \"postgres://db/a\"", "dbname=a host=db", ""),
        ("ConnectionStrings__Main=\"Host=db;Database=a\"", "dbname=a host=db", ""),
    ] {
        assert!(Pasted::recognises(text), "{text}");
        let mut pasted = Pasted::read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!([pasted.parameters.to_pairs(), pasted.ignored.join(" ")], [pairs, ignored], "{text}");
        let password = pasted.parameters.take_password();
        assert_eq!(
            password.as_ref().map(ExposeSecret::expose_secret),
            text.contains("hunter").then_some("hunter"),
            "{text}"
        );
    }
}

#[test]
fn what_bears_on_security_or_is_unknown_is_refused_without_the_password() {
    for (text, cause) in [
        ("jdbc:postgresql://db?password=hunter&sslfactory=com.Own", "`sslfactory` cannot be honoured"),
        ("jdbc:postgresql://db?password=hunter&sslhostnameverifier=com.Own", "`sslhostnameverifier`"),
        ("jdbc:postgresql://u:hunter@db?readOnly=true", "read-only"),
        ("postgres://u:hunter@db?sslidentity=me.p12", "PKCS #12"),
        ("postgres://u:hunter@db?sslpinning=on", "`sslpinning` is not"),
        ("prisma+postgres://accelerate.test/?api_key=hunter", "own service"),
        ("Host=db;Password=hunter;Check Certificate Revocation=true", "revocation"),
        ("Host=db;Integrated Security=true", "Kerberos"),
        ("Host=db;Password=two;hunter", "no `=`"),
        ("Host=db;Password=two;hunter=1", "does not know"),
        ("Host=db;Password=\"hunter", "unclosed quote"),
        ("PGPASSWORD=$(vault read hunter) psql -h db", "variable"),
        ("PGPASSWORD=\"$(vault read hunter)\" psql -h db", "does not expand"),
        ("DATABASE_URL=postgres://u:${hunter}@db/a", "does not expand"),
        ("DB_HOST=db\nDB_PASSWORD=hunter\nDB_SSL=true", "`DB_SSL` may ask for TLS"),
        ("psql -h db --hunter", "psql does not have"),
        ("psql a u hunter", "a word too many"),
        ("SECRET=hunter", "none of those variables"),
    ] {
        let error = Pasted::read(text).map(drop).expect_err(text);
        assert!(error.message.contains(cause) && !format!("{error:?}").contains("hunter"), "{text}: {error:?}");
    }
}

#[test]
fn no_jumble_of_the_forms_panics() {
    let pieces = [
        "psql ",
        "-",
        "-h",
        "é",
        "Host=",
        ";",
        "=",
        "\"",
        "'",
        " ",
        "\n",
        "jdbc:",
        "postgres://",
        "?",
        "A_B",
        "$",
        "\\",
        ":",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let texts =
        (0..20_000).map(|_| (0..random.usize(1..9)).map(|_| random.choice(pieces).unwrap()).collect::<String>());
    assert!(texts.filter(|text| Pasted::read(text).is_ok()).count() > 500);
}
