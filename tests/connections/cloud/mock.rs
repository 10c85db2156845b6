//! Materialize Cloud's APIs on loopback, as its own Terraform provider and command line expect them.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

pub const CLIENT_ID: &str = "11111111-aaaa-4bbb-8ccc-222222222222";
pub const SECRET: &str = "fbfffe33-dddd-4eee-8fff-444444444444";
pub const APP_PASSWORD: &str = "mzp_11111111aaaa4bbb8ccc222222222222fbfffe33dddd4eee8fff444444444444";
/// How every token ends.
pub const SIGNATURE: &str = "signature-of-the-mock";
pub const OWNER: &str = "ana@shop.example";

pub enum Reply {
    Json(u16, Value),
    /// A status, a header and a body.
    Raw(u16, String, &'static str),
    Silence,
}

pub struct State {
    /// What a token says of its owner.
    pub claims: Value,
    pub token_lifetime: u64,
    /// The only one that is accepted.
    pub token: String,
    /// As listed, each with the ids of its own roles.
    pub users: Vec<(Value, Vec<&'static str>)>,
    /// The address of the API of `aws/us-west-2`, and the SQL address of `aws/us-east-1`.
    pub west: String,
    pub sql_address: String,
    /// Given instead of the usual answer, so many times, to requests whose first line holds the text.
    faults: Vec<(&'static str, usize, Arc<Reply>)>,
    /// `GET /path?query`
    requests: Vec<String>,
}

#[derive(Clone)]
pub struct Mock {
    pub url: String,
    state: Arc<Mutex<State>>,
}

fn role(id: &str) -> Value {
    match id {
        "admin" => json!({ "id": id, "key": "MaterializePlatformAdmin", "name": "Organization Admin" }),
        "member" => json!({ "id": id, "key": "MaterializePlatform", "name": "Organization Member" }),
        _ => json!({ "id": id, "key": id, "name": "Organization Admin" }),
    }
}

pub fn user(id: &str, name: &str, provider: &str) -> Value {
    let email = format!("{id}@shop.example");
    json!({ "id": id, "email": email, "name": name, "provider": provider, "verified": id != "eve", "metadata": "{}" })
}

impl Mock {
    /// Ana and Ben are admins, and Cai is one through a group. Eve is invited. Dev's role only has the admin's name.
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let state = State {
            claims: json!({ "email": OWNER, "tenantId": "shop" }),
            token_lifetime: 600,
            token: String::new(),
            users: vec![
                (user("ana", "Ana Ruiz", "google"), vec!["admin"]),
                (user("ben", "Ben Okafor", "local"), vec!["member", "admin"]),
                (user("cai", "Cai Lin", "saml"), vec!["member"]),
                (user("dev", "Dev Patel", "saml"), vec!["member", "namesake"]),
                (user("eve", "", "local"), vec!["member"]),
            ],
            west: format!("{url}/west"),
            sql_address: "abc.us-east-1.aws.mz.test".into(),
            faults: Vec::new(),
            requests: Vec::new(),
        };
        let mock = Self { url, state: Arc::new(Mutex::new(state)) };
        let serving = mock.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(serving.clone().serve(stream));
            }
        });
        mock
    }

    pub fn variables(&self) -> [(&str, &str); 2] {
        [("GRANTREE_MZ_ADMIN_URL", &self.url), ("GRANTREE_MZ_CLOUD_URL", &self.url)]
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn fail(&self, text: &'static str, times: usize, reply: Reply) {
        self.state().faults.push((text, times, Arc::new(reply)));
    }

    pub fn count(&self, text: &str) -> usize {
        self.state().requests.iter().filter(|request| request.contains(text)).count()
    }

    async fn serve(self, stream: TcpStream) -> std::io::Result<()> {
        let mut stream = BufReader::new(stream);
        let mut head = String::new();
        while stream.read_line(&mut head).await? > 2 {}
        let headers: HashMap<_, _> = head.lines().filter_map(|line| line.split_once(": ")).collect();
        let mut body = vec![0; headers.get("content-length").map_or(0, |length| length.parse().unwrap())];
        stream.read_exact(&mut body).await?;

        let request = head.split(" HTTP/").next().unwrap_or_default();
        let reply = self.answer(request, headers.get("authorization").copied(), &body);
        let (status, header, body) = match &*reply {
            Reply::Json(status, body) => (status, "content-type: application/json", body.to_string()),
            Reply::Raw(status, header, body) => (status, header.as_str(), body.to_string()),
            Reply::Silence => std::future::pending().await,
        };
        let length = body.len();
        let text = format!("HTTP/1.1 {status} X\r\n{header}\r\ncontent-length: {length}\r\nconnection: close\r\n\r\n");
        stream.write_all((text + &body).as_bytes()).await
    }

    fn answer(&self, request: &str, authorization: Option<&str>, body: &[u8]) -> Arc<Reply> {
        let mut state = self.state();
        state.requests.push(request.to_owned());
        if let Some((_, times, reply)) = state.faults.iter_mut().find(|it| it.1 > 0 && request.contains(it.0)) {
            *times -= 1;
            return reply.clone();
        }
        // Refusals quote what they were sent, as a careless service might.
        let refusal = |sent: &str| Reply::Json(401, json!({ "errors": [format!("invalid: {sent}")] }));
        Arc::new(if request == "POST /identity/resources/auth/v1/api-token" {
            let sent: Value = serde_json::from_slice(body).unwrap();
            if sent != json!({ "clientId": CLIENT_ID, "secret": SECRET }) {
                return Arc::new(refusal(&sent.to_string()));
            }
            let claims = URL_SAFE_NO_PAD.encode(state.claims.to_string());
            state.token = format!("{}.{claims}.{SIGNATURE}", state.requests.len());
            Reply::Json(200, json!({ "accessToken": state.token, "expiresIn": state.token_lifetime }))
        } else if authorization != Some(&format!("Bearer {}", state.token)) {
            refusal(authorization.unwrap_or_default())
        } else {
            self.read(&state, request.strip_prefix("GET ").unwrap())
        })
    }

    fn read(&self, state: &State, target: &str) -> Reply {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let query: HashMap<_, _> = query.split('&').filter_map(|pair| pair.split_once('=')).collect();
        let page = |items: Vec<Value>| {
            let [limit, number] = ["_limit", "_offset"].map(|name| query[name].parse::<usize>().unwrap());
            let totals = json!({ "totalItems": items.len(), "totalPages": items.len().div_ceil(limit) });
            json!({ "items": items.chunks(limit).nth(number).unwrap_or_default(), "_metadata": totals })
        };
        let region = |id: &str, url: String| json!({ "id": id, "url": url, "cloudProvider": "aws" });
        let roles_of = |id: &str| &state.users.iter().find(|(user, _)| user["id"] == id).unwrap().1;
        let body = match path.trim_start_matches("/identity/resources") {
            "/api/cloud-regions" if query.is_empty() => {
                json!({ "data": [region("aws/eu-west-1", format!("{}/eu", self.url))], "nextCursor": "more" })
            }
            "/api/cloud-regions" if query["cursor"] == "more" => {
                let east = region("aws/us-east-1", format!("{}/east/", self.url));
                json!({ "data": [east, region("aws/us-west-2", state.west.clone())], "nextCursor": null })
            }
            "/eu/api/region" => return Reply::Raw(204, "x-region: none".into(), ""),
            "/east/api/region" => json!({ "regionInfo": { "sqlAddress": state.sql_address, "resolvable": true } }),
            "/west/api/region" => json!({ "regionInfo": null, "regionState": "enablement-pending" }),
            "/users/v3" => page(state.users.iter().map(|(user, _)| user.clone()).collect()),
            "/roles/v2" => page(["namesake", "member", "admin"].map(role).into()),
            "/users/v3/roles" => {
                let own = |id| json!({ "userId": id, "tenantId": "shop", "roleIds": roles_of(id) });
                let elsewhere = json!({ "userId": "dev", "tenantId": "another", "roleIds": ["admin"] });
                query["ids"].split("%2C").map(own).chain([elsewhere]).collect()
            }
            "/tenants/api-tokens/v1" => json!([
                { "roleIds": ["admin"], "metadata": { "user": "deployer" } },
                { "roleIds": ["member"], "metadata": { "user": "deployer" } },
                { "roleIds": ["member"], "metadata": { "user": "dashboards" } },
                { "roleIds": ["admin"], "metadata": null },
            ]),
            "/frontegg/identity/resources/groups/v1" if query["_groupsRelations"] == "rolesAndUsers" => {
                json!({ "groups": [
                    { "name": "platform", "managedBy": "scim2", "roles": [role("admin")], "users": [{ "id": "cai" }] },
                    { "name": "analytics", "managedBy": "scim2", "roles": [], "users": [{ "id": "cai" }, { "id": "dev" }] },
                    { "name": "on-call", "managedBy": "frontegg", "roles": [], "users": [{ "id": "ben" }] },
                ] })
            }
            path => match path.strip_prefix("/users/v1/") {
                Some(id) => json!({ "id": id, "roles": roles_of(id).iter().map(|id| role(id)).collect::<Value>() }),
                None => return Reply::Json(404, json!({ "message": "no such route" })),
            },
        };
        Reply::Json(200, body)
    }
}
