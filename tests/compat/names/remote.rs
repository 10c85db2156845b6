//! Every public name of `grantree_remote` 0.1.0 with its type, listed from that release's sources. Do not edit.

use grantree_core::catalog::{Catalog, Server};
use grantree_core::plan::{Approved, Change, Facts, Transaction};
use grantree_remote::cloud::{
    Account, AppPassword, Client, CloudError, Group, Organisation, Region, RegionState, Service, Standing, Trouble,
};
use grantree_remote::connect::{ConnectError, Connector, Environment, Failure, Parameters, Password, Probe, Security};
use grantree_remote::materialize::Event;
use grantree_remote::{
    Applier, ApplyFailure, Fate, LiveSession, PastQuery, Prepared, Progress, ReadError, Reader, TeamEntry, TeamRun,
    TeamSchema,
};
use jiff::Timestamp;
use secrecy::SecretString;
use serde_json::Value;
use sqlx::PgConnection;
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::time::Duration;

use super::*;

fn paths() {
    {
        use grantree_remote::{
            Applier, ApplyFailure, Fate, LiveSession, MOST_PAST_QUERIES, PastQuery, Prepared, Progress, ReadError,
            Reader, TeamEntry, TeamRun, TeamSchema, fate, past_queries, read,
        };
    }
    {
        use grantree_remote::cloud::{
            Account, AppPassword, Client, CloudError, Group, Organisation, Region, RegionState, Service, Standing,
            Trouble, is_app_password,
        };
    }
    {
        use grantree_remote::connect::{
            ConnectError, Connector, Environment, Failure, Parameters, Password, Probe, Security,
        };
    }
    {
        use grantree_remote::materialize::{Event, events};
    }
}

#[rustfmt::skip]
async fn types() {
    traits!(LiveSession: Debug + Clone + Default + Eq);
    fields!(LiveSession; pid: u32, user: String, database: Option<String>, application: Option<String>, client: Option<String>, started: Option<String>, state: Option<String>, since: Option<String>, query: Option<String>, is_this: bool);
    traits!(PastQuery: Debug + Clone + Default + PartialEq);
    fields!(PastQuery; user: String, database: Option<String>, query: Option<String>, calls: u64, milliseconds: Option<f64>, time: Option<String>, status: Option<String>);
    let _: &usize = &grantree_remote::MOST_PAST_QUERIES;
    let _: Result<Result<Vec<PastQuery>, String>, ReadError> = grantree_remote::past_queries(any::<&Connector>(), any::<&Catalog>(), any::<Option<&str>>()).await;
    let _: bool = grantree_remote::cloud::is_app_password(any::<&str>());
    traits!(AppPassword: Debug + Clone);
    let _: Result<AppPassword, CloudError> = AppPassword::parse(any::<&SecretString>());
    let _: Result<Client, CloudError> = Client::new(any::<&Service>(), any::<AppPassword>());
    let _: Result<String, CloudError> = Client::user(any::<&Client>()).await;
    traits!(Trouble: Debug + Copy + Eq);
    let _ = [Trouble::Settings, Trouble::WrongPassword, Trouble::Forbidden, Trouble::Unavailable, Trouble::Unexpected];
    traits!(CloudError: Debug + Clone + Eq + Error);
    fields!(CloudError; kind: Trouble, message: String, help: Option<String>, detail: Option<String>);
    traits!(Organisation: Debug + Clone + Eq);
    fields!(Organisation; accounts: BTreeMap<String, Account>, complete: bool, gap: Option<CloudError>);
    traits!(Account: Debug + Clone + Eq);
    fields!(Account; name: Option<String>, standing: Standing, provider: Option<String>, admin: Option<bool>, groups: Vec<Group>);
    traits!(Standing: Debug + Copy + Eq);
    let _ = [Standing::Member, Standing::Invited, Standing::Service];
    traits!(Group: Debug + Clone + Eq);
    fields!(Group; name: String, synced: bool, admin: bool);
    let _: Result<Organisation, CloudError> = Client::organisation(any::<&Client>()).await;
    traits!(Region: Debug + Clone + Eq);
    fields!(Region; id: String, state: Result<RegionState, CloudError>);
    traits!(RegionState: Debug + Clone + Eq);
    let _ = [RegionState::Ready { host: any::<String>(), port: any::<u16>() }, RegionState::Starting, RegionState::NotEnabled];
    let _: Result<Vec<Region>, CloudError> = Client::regions(any::<&Client>()).await;
    traits!(Service: Debug + Clone + Eq);
    fields!(Service; admin: String, cloud: String, timeout: Duration, pause: Duration);
    let _: Service = Service::of(any::<&Environment>());
    traits!(Connector: Clone);
    traits!(Probe: Debug + Clone);
    fields!(Probe; version: Option<String>, materialize_version: Option<String>, superuser: bool, security: Security);
    let _: Result<Connector, ConnectError> = Connector::parse(any::<&str>());
    let _: Result<Connector, ConnectError> = Connector::parse_in(any::<&str>(), any::<&Environment>());
    let _: Result<Connector, ConnectError> = Connector::new(any::<Parameters>(), any::<&Environment>());
    let _: Connector = Connector::with_password(any::<Connector>(), any::<Password>());
    let _: () = Connector::renew_password(any::<&Connector>(), any::<SecretString>());
    let _: Connector = Connector::with_cloud(any::<Connector>(), any::<Service>());
    let _: Option<&Service> = Connector::cloud(any::<&Connector>());
    let _: Result<Option<SecretString>, ConnectError> = Connector::password(any::<&Connector>()).await;
    let _: &str = Connector::database(any::<&Connector>());
    let _: &str = Connector::host(any::<&Connector>());
    let _: &str = Connector::user(any::<&Connector>());
    let _: String = Connector::address(any::<&Connector>());
    let _: Result<PgConnection, ConnectError> = Connector::connect(any::<&Connector>(), any::<&str>()).await;
    let _: Result<Probe, ConnectError> = Connector::probe(any::<&Connector>()).await;
    traits!(Environment: Clone + Default);
    fields!(Environment; home: Option<PathBuf>, variables: HashMap<String, String>);
    let _: Environment = Environment::of_process();
    let _: Result<(), ConnectError> = Environment::complete(any::<&Environment>(), any::<&mut Parameters>());
    let _: Result<Option<PathBuf>, ConnectError> = Environment::expand_service(any::<&Environment>(), any::<&mut Parameters>());
    traits!(Failure: Debug + Copy + Eq);
    let _ = [Failure::Settings, Failure::PasswordNeeded, Failure::PasswordCommand, Failure::WrongPassword, Failure::Unreachable, Failure::Timeout, Failure::Tls, Failure::ServerCertificate, Failure::ClientCertificate, Failure::MissingDatabase, Failure::NoConnectPrivilege, Failure::HostRules, Failure::Refused];
    traits!(ConnectError: Debug + Clone + Eq + Error);
    fields!(ConnectError; kind: Failure, message: String, help: Option<String>, detail: Option<String>);
    traits!(Parameters: Debug + Clone + Default);
    let _: Result<(), ConnectError> = Parameters::set(any::<&mut Parameters>(), any::<&str>(), any::<&str>());
    let _: Option<&str> = Parameters::get(any::<&Parameters>(), any::<&str>());
    let _: Option<String> = Parameters::take(any::<&mut Parameters>(), any::<&str>());
    let _: Option<SecretString> = Parameters::take_password(any::<&mut Parameters>());
    let _: String = Parameters::to_pairs(any::<&Parameters>());
    let _: bool = Parameters::recognises(any::<&str>());
    let _: Result<Parameters, ConnectError> = Parameters::parse(any::<&str>());
    traits!(Password: Clone);
    let _ = [Password::Given(any::<SecretString>()), Password::Withheld, Password::Command(any::<String>()), Password::File { why_no_other: any::<Option<String>>() }];
    traits!(Security: Debug + Copy + Eq);
    let _ = [Security::LocalSocket, Security::Unencrypted, Security::Encrypted, Security::AuthorityChecked, Security::NameChecked];
    let _: Result<Catalog, ReadError> = grantree_remote::read(any::<&Connector>(), any::<&(dyn Fn(Progress) + Send + Sync)>()).await;
    fields!(Prepared<'_>; id: String, facts: Facts);
    let _: Result<Fate, ReadError> = grantree_remote::fate(any::<&Connector>(), any::<&Server>(), any::<&str>()).await;
    let _: Result<(Reader, Catalog), ReadError> = Reader::open(any::<Connector>(), any::<&(dyn Fn(Progress) + Send + Sync)>()).await;
    let _: Result<Option<Catalog>, ReadError> = Reader::poll(any::<&mut Reader>()).await;
    let _: Result<Vec<LiveSession>, ReadError> = Reader::sessions(any::<&mut Reader>(), any::<&Connector>()).await;
    let _: () = Reader::look_closely(any::<&mut Reader>());
    let _: () = Reader::close(any::<Reader>()).await;
    let _: Result<Applier<'_>, ApplyFailure> = Applier::open(any::<&Connector>(), any::<Approved<'_>>()).await;
    let _: Result<Prepared<'_>, ApplyFailure> = Applier::prepare(any::<&mut Applier<'_>>(), any::<&Transaction>(), any::<&(dyn Fn(usize) + Send + Sync)>()).await;
    let _: Result<(), ApplyFailure> = Prepared::commit(any::<Prepared<'_>>()).await;
    traits!(ReadError: Debug + Error);
    let _ = [ReadError::Connect(any::<ConnectError>()), ReadError::Query(any::<sqlx::Error>()), ReadError::Silent, ReadError::Unsupported(any::<String>()), ReadError::Malformed(any::<String>()), ReadError::UnknownRole(any::<String>()), ReadError::DifferentServer];
    traits!(ApplyFailure: Debug + Error);
    let _ = [ApplyFailure::Read(any::<ReadError>()), ApplyFailure::Overtaken, ApplyFailure::Locked { statement: any::<String>() }, ApplyFailure::Statement { statement: any::<String>(), message: any::<String>(), detail: any::<Option<String>>() }, ApplyFailure::Diverged(any::<Vec<Change>>()), ApplyFailure::Strayed { surprises: any::<Vec<Change>>(), found: any::<Facts>() }, ApplyFailure::StillTied { role: any::<String>(), database: any::<String>() }, ApplyFailure::Unconfirmed];
    traits!(Event: Debug + Clone + Eq);
    fields!(Event; id: String, time: String, user: Option<String>, action: String, object_type: String, details: Value);
    let _: Result<Vec<Event>, ReadError> = grantree_remote::materialize::events(any::<&Connector>()).await;
    traits!(Fate: Debug + Copy + Eq);
    let _ = [Fate::Committed, Fate::Aborted, Fate::InProgress, Fate::Forgotten];
    traits!(TeamEntry: Debug + Clone + Default + Eq);
    fields!(TeamEntry; id: String, time: String, author: String, os_user: Option<String>, outcome: String, summary: String, reason: Option<String>, roles: Vec<String>, self_grant: bool, sql: String, impact: String);
    traits!(TeamRun: Debug + Clone + Eq);
    fields!(TeamRun; route: String, time: Timestamp, author: String);
    let _: Result<Option<TeamSchema>, ReadError> = TeamSchema::open(any::<&Connector>(), any::<&Catalog>()).await;
    let _: () = TeamSchema::close(any::<TeamSchema>()).await;
    let _: Result<Vec<TeamEntry>, ReadError> = TeamSchema::entries(any::<&mut TeamSchema>(), any::<Option<&str>>()).await;
    let _: Result<(), ReadError> = TeamSchema::append(any::<&mut TeamSchema>(), any::<&str>(), any::<&TeamEntry>()).await;
    let _: Result<(), ReadError> = TeamSchema::note_run(any::<&mut TeamSchema>()).await;
    let _: Result<Vec<TeamRun>, ReadError> = TeamSchema::runs(any::<&mut TeamSchema>()).await;
    traits!(Progress: Debug + Copy + Eq);
    fields!(Progress; done: usize, total: usize);
}
