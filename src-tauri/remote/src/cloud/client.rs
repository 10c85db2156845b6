//! Requests. Apart from the exchange of the app password for a token, there is only GET.

use std::error::Error;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use reqwest::header::{ACCEPT, CONTENT_TYPE, RETRY_AFTER};
use reqwest::{RequestBuilder, StatusCode, Url, redirect};
use rustls::{ClientConfig, RootCertStore};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::Mutex;

use super::service::{Bases, below};
use super::{AppPassword, CloudError, Service, Trouble};

/// How many requests may be under way together.
pub(super) const AT_ONCE: usize = 4;
const MOST_TRIES: u32 = 4;
/// A service that asks for a longer wait is not asked again.
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
const LONGEST_ANSWER: usize = 32 << 20;
const LONGEST_DETAIL: usize = 600;

static SYSTEM_ROOTS: LazyLock<Arc<RootCertStore>> = LazyLock::new(|| {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    Arc::new(roots)
});

pub struct Client {
    pub(super) bases: Bases,
    http: reqwest::Client,
    password: AppPassword,
    pause: Duration,
    /// Locked during an exchange, so that one serves all who wait.
    token: Mutex<Option<Arc<Token>>>,
}

pub(super) struct Token {
    text: SecretString,
    /// By the wall clock, which runs on while a laptop sleeps.
    received: SystemTime,
    lifetime: Duration,
    /// The role that the app password signs in as.
    pub user: String,
    pub organisation: Option<String>,
}

struct Answer {
    status: StatusCode,
    retry_after: Option<Duration>,
    body: Vec<u8>,
}

impl Client {
    /// Contacts nothing yet.
    pub fn new(service: &Service, password: AppPassword) -> Result<Self, CloudError> {
        let bases = service.bases()?;
        let not_set_up = |error: &dyn Error| {
            CloudError::new(Trouble::Settings, "HTTPS could not be set up").with_detail(causes(error))
        };
        let tls = ClientConfig::builder_with_provider(crate::connect::crypto_provider())
            .with_safe_default_protocol_versions()
            .map_err(|error| not_set_up(&error))?
            .with_root_certificates(SYSTEM_ROOTS.clone())
            .with_no_client_auth();
        let builder = reqwest::Client::builder()
            .tls_backend_preconfigured(tls)
            .redirect(redirect::Policy::none())
            .timeout(service.timeout)
            .user_agent(concat!("grantree/", env!("CARGO_PKG_VERSION")));
        // A proxy only tunnels HTTPS, but would read plain HTTP.
        let builder = if bases.are_local() { builder.no_proxy() } else { builder };
        let http = builder.build().map_err(|error| not_set_up(&error))?;
        Ok(Self { bases, http, password, pause: service.pause, token: Mutex::default() })
    }

    /// The role that the app password signs in as: an e-mail address, or a service account's name.
    pub async fn user(&self) -> Result<String, CloudError> {
        Ok(self.token(None).await?.user.clone())
    }

    /// `what` names the subject in errors. An answer with no content reads as JSON's `null`.
    pub(super) async fn get<T: DeserializeOwned>(&self, url: Url, what: &str) -> Result<T, CloudError> {
        if !self.bases.include(&url) {
            let place = url.origin().ascii_serialization();
            let message = format!("`{place}` is not part of the configured service, so it was not asked about {what}");
            return Err(CloudError::new(Trouble::Settings, message));
        }
        let ask = |token: &Token| self.http.get(url.clone()).bearer_auth(token.text.expose_secret());
        let mut token = self.token(None).await?;
        let mut answer = self.send(&url, || ask(&token)).await?;
        if answer.status == StatusCode::UNAUTHORIZED {
            token = self.token(Some(&token)).await?;
            answer = self.send(&url, || ask(&token)).await?;
        }
        if !answer.status.is_success() {
            return Err(self.refusal(&answer, what, Some(&token)));
        }
        let body: &[u8] = if answer.body.is_empty() { b"null" } else { &answer.body };
        serde_json::from_slice(body)
            .map_err(|error| CloudError::unexpected(what).with_detail(self.cleaned(&error.to_string(), Some(&token))))
    }

    /// A token in the first half of its life, other than `refused`.
    pub(super) async fn token(&self, refused: Option<&Arc<Token>>) -> Result<Arc<Token>, CloudError> {
        let mut latest = self.token.lock().await;
        if let Some(token) = &*latest
            && token.received.elapsed().is_ok_and(|age| age < token.lifetime / 2)
            && !refused.is_some_and(|refused| Arc::ptr_eq(refused, token))
        {
            return Ok(token.clone());
        }
        Ok(latest.insert(Arc::new(self.exchange().await?)).clone())
    }

    async fn exchange(&self) -> Result<Token, CloudError> {
        const WHAT: &str = "the app password";
        let url = below(&self.bases.admin, &["identity", "resources", "auth", "v1", "api-token"], &[]);
        let AppPassword { client_id, secret } = &self.password;
        let body = json!({ "clientId": client_id.expose_secret(), "secret": secret.expose_secret() });
        let ask = || self.http.post(url.clone()).header(CONTENT_TYPE, "application/json").body(body.to_string());
        let answer = self.send(&url, ask).await?;
        match answer.status {
            StatusCode::UNAUTHORIZED => Err(CloudError {
                kind: Trouble::WrongPassword,
                message: "Materialize Cloud did not accept the app password".into(),
                help: Some("It may have been deleted. Check App Passwords in Materialize’s console.".into()),
                ..self.refusal(&answer, WHAT, None)
            }),
            status if !status.is_success() => Err(self.refusal(&answer, WHAT, None)),
            // No detail: a parser's complaint could quote the token.
            _ => Token::read(&answer.body).ok_or_else(|| CloudError::unexpected(WHAT)),
        }
    }

    /// Asks again while the service is busy or failing, and returns its last answer.
    async fn send(&self, url: &Url, request: impl Fn() -> RequestBuilder) -> Result<Answer, CloudError> {
        let mut tries = 0;
        loop {
            let answer = Answer::to(request().header(ACCEPT, "application/json"), url).await?;
            let pause = answer.retry_after.unwrap_or_default().max((self.pause * (1 << tries)).min(LONGEST_PAUSE));
            tries += 1;
            if !answer.is_passing_trouble() || tries == MOST_TRIES || pause > LONGEST_PAUSE {
                return Ok(answer);
            }
            tracing::debug!(status = %answer.status, ?pause, "asking Materialize Cloud again");
            tokio::time::sleep(pause).await;
        }
    }

    fn refusal(&self, answer: &Answer, what: &str, token: Option<&Token>) -> CloudError {
        let unavailable = |message| CloudError::new(Trouble::Unavailable, message).with_help("Try again shortly.");
        let error = match answer.status {
            StatusCode::TOO_MANY_REQUESTS => unavailable("Materialize Cloud is limiting how often it can be asked"),
            status if status.is_server_error() => unavailable("Materialize Cloud is not working at the moment"),
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => {
                CloudError::new(Trouble::Forbidden, format!("this account may not ask Materialize Cloud about {what}"))
                    .with_help("An Organization Admin’s app password may.")
            }
            status if status.is_redirection() => {
                CloudError::new(Trouble::Unexpected, "Materialize Cloud answered with a redirect")
                    .with_help("Grantree follows none. A network’s sign-in page may be in the way.")
            }
            _ => CloudError::unexpected(what),
        };
        let said: Value = serde_json::from_slice(&answer.body).unwrap_or_default();
        let said = said["errors"].as_array().into_iter().flatten().chain([&said["message"]]).filter_map(Value::as_str);
        let lines: Vec<String> = [format!("HTTP {}", answer.status)].into_iter().chain(said.map(Into::into)).collect();
        error.with_detail(self.cleaned(&lines.join("\n"), token))
    }

    /// A service may quote what it turned down.
    fn cleaned(&self, text: &str, token: Option<&Token>) -> String {
        let secrets = [&self.password.client_id, &self.password.secret].into_iter().chain(token.map(|it| &it.text));
        let forms = secrets.map(ExposeSecret::expose_secret).flat_map(|it| [it.to_owned(), it.replace('-', "")]);
        let text = forms.fold(text.to_owned(), |text, secret| text.replace(&secret, "[hidden]"));
        text.chars().take(LONGEST_DETAIL).collect()
    }
}

impl Token {
    /// The claims are not verified: they come straight from their issuer, and grant nothing here.
    fn read(body: &[u8]) -> Option<Self> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Issued {
            access_token: SecretString,
            expires_in: u64,
        }
        let Issued { access_token: text, expires_in } = serde_json::from_slice(body).ok()?;
        let claims = text.expose_secret().split('.').nth(1)?.trim_end_matches('=');
        let claims: Value = serde_json::from_slice(&URL_SAFE_NO_PAD.decode(claims).ok()?).ok()?;
        let user = claims["email"].as_str().or(claims["metadata"]["user"].as_str())?.to_owned();
        let organisation = claims["tenantId"].as_str().map(str::to_owned);
        Some(Self { text, received: SystemTime::now(), lifetime: Duration::from_secs(expires_in), user, organisation })
    }
}

impl Answer {
    async fn to(request: RequestBuilder, url: &Url) -> Result<Self, CloudError> {
        let failed = |error: reqwest::Error| {
            let host = url.host_str().unwrap_or_default();
            let problem = if error.is_timeout() { "did not answer in time" } else { "cannot be reached" };
            CloudError::new(Trouble::Unavailable, format!("Materialize Cloud (`{host}`) {problem}"))
                .with_help("Check your network, and `HTTPS_PROXY` if it needs a proxy.")
                .with_detail(causes(&error.without_url()))
        };
        let mut response = request.send().await.map_err(failed)?;
        let seconds = response.headers().get(RETRY_AFTER).and_then(|value| value.to_str().ok()?.trim().parse().ok());
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(failed)? {
            body.extend_from_slice(&chunk);
            if body.len() > LONGEST_ANSWER {
                return Err(CloudError::new(Trouble::Unexpected, "Materialize Cloud’s answer is too long"));
            }
        }
        Ok(Self { status: response.status(), retry_after: seconds.map(Duration::from_secs), body })
    }

    fn is_passing_trouble(&self) -> bool {
        self.status == StatusCode::TOO_MANY_REQUESTS || self.status.is_server_error()
    }
}

fn causes(error: &dyn Error) -> String {
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    causes.fold(error.to_string(), |text, cause| format!("{text}: {cause}"))
}
