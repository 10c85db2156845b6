//! URLs and key=value strings.

use grantree_remote::connect::{Failure, Parameters};
use secrecy::ExposeSecret;

use crate::support::{assert_fails, connector};

#[track_caller]
fn check(text: &str, pairs: &str, password: Option<&str>) {
    let mut parameters = Parameters::parse(text).unwrap();
    assert_eq!(parameters.to_pairs(), pairs);
    assert_eq!(Parameters::parse(pairs).unwrap().to_pairs(), pairs);
    assert_eq!(parameters.take_password().as_ref().map(ExposeSecret::expose_secret), password);
}

#[test]
fn urls_follow_libpq() {
    check("postgresql://", "", None);
    check("postgres://ann:pw@db:6432/app", "dbname=app host=db port=6432 user=ann", Some("pw"));
    check("postgres://a%40b:p%2F%3A+@db/caf%C3%A9%20x", "dbname='café x' host=db user=a@b", Some("p/:+"));
    check("postgres://ann:a:b?c#d@db", "host=db user=ann", Some("a:b?c#d"));
    check("postgres://[::1]:5433/app", "dbname=app host=::1 port=5433", None);
    check("postgres://%2Frun%2Fpg/app", "dbname=app host=/run/pg", None);
    check("postgres:///app?host=/run/pg&user=a@b&", "dbname=app host=/run/pg user=a@b", None);
    check("postgres://ann:old@db/app?dbname=b&password=new", "dbname=b host=db user=ann", Some("new"));
    check(" postgres://db?ssl=true\n", "host=db sslmode=require", None);
    check("postgres://db?options=-c%20a%3Db", "host=db options='-c a=b'", None);
}

#[test]
fn pairs_follow_libpq() {
    check("host = db\tport=1\n port=2", "host=db port=2", None);
    check(r"dbname='it\'s a \\ b' password='x y'user=a\ b", r"dbname='it\'s a \\ b' user='a b'", Some("x y"));
    check("user='' password=a=b://c", "user=''", Some("a=b://c"));
    check("requiressl=1", "sslmode=require", None);
}

#[test]
fn a_malformed_string_is_refused_without_showing_its_password() {
    for text in [
        "postgres://ann:hunter/two@db/app",
        "postgres://ann:12/hunter@db/app",
        "postgres://ann:12/x?hunter=two@db/app",
        "postgres://ann:two@hunter@db/app",
        "postgres://ann:hunter%zz@db/app",
        "postgres://ann:hunter%ff@db/app",
        "postgres://ann:hunter%00@db/app",
        "postgres://ann:hunter",
        "postgres://db?password=hunter@two",
        "postgres://db?password=two&hunter",
        "postgres://db?password=two&hunter=1",
        "postgres://db/app;password=hunter",
        "postgres://ann:hunter@[::1/app",
        "postgress://ann:hunter@db/app?sslmode=require",
        "ann:hunter@db/app?sslmode=require",
        "host=db password=two hunter",
        "host=db password=two hunter=1",
        "host=db password='hunter",
        "host=db;password=hunter",
        "host=db user= password=hunter",
        "host=ann:hunter@db",
        "dbname=postgres://ann:hunter@db",
        "host=db sslpassword=hunter",
    ] {
        let error = assert_fails(connector(text), Failure::Settings, "");
        assert!(!format!("{error:?}").contains("hunter"), "{text}: {error:?}");
    }
    assert!(!format!("{:?}", connector("postgres://ann:hunter@db/app").unwrap()).contains("hunter"));
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    for (pairs, words) in [
        ("sslmod=require", "`sslmod` is not"),
        ("sslmode=yes", "`sslmode` must be one of"),
        ("port=70000", "1 to 65535"),
        ("port=0", "1 to 65535"),
        ("host=db:5432", "has a `:`"),
        ("hostaddr=db", "IP address"),
        ("connect_timeout=soon", "whole number"),
        ("host=a,b", "several hosts"),
        ("gssencmode=require", "GSSAPI"),
        ("sslcrl=list.pem", "revocation"),
        ("sslcrldir=lists", "revocation"),
        ("requirepeer=postgres", "`requirepeer`"),
        ("sslcertmode=require", "`sslcertmode=require`"),
        ("replication=database", "`replication`"),
        ("require_auth=md5,!password", "`require_auth`"),
        ("sslrootcert=system sslmode=verify-ca", "verify-full"),
        ("sslnegotiation=direct", "`require` or stricter"),
        ("ssl_max_protocol_version=TLSv1.1", "neither 1.2 nor 1.3"),
    ] {
        assert_fails(connector(&format!("host=db {pairs}")), Failure::Settings, words);
    }
    assert_fails(connector("postgres://a:1,b:2/app"), Failure::Settings, "several hosts");
}

#[test]
fn whatever_parses_survives_being_saved() {
    let pieces =
        ["postgres://", "host=", "user=", "é", "%", "%4", "[", "]", ":", "@", "/", "?", "&", "=", "'", "\\", " ", "1"];
    let mut random = fastrand::Rng::with_seed(1);
    let mut parsed = 0;
    for _ in 0..20_000 {
        let text: String = (0..random.usize(1..8)).map(|_| random.choice(pieces).unwrap()).collect();
        if let Ok(parameters) = Parameters::parse(&text) {
            assert_eq!(Parameters::parse(&parameters.to_pairs()).unwrap().to_pairs(), parameters.to_pairs(), "{text}");
            parsed += 1;
        }
    }
    assert!(parsed > 1000);
}
