//! From settings to a stream: the socket, and the TLS handshake over it.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use futures_util::stream::{FuturesUnordered, StreamExt};
use rustls::pki_types::ServerName;
use rustls::{AlertDescription, OtherError};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpSocket, TcpStream};
use tokio_rustls::TlsConnector;

use super::settings::{Settings, SslMode};
use super::{ConnectError, Failure, Security, tls, verify};

const SSL_REQUEST: [u8; 8] = [0, 0, 0, 8, 0x04, 0xD2, 0x16, 0x2F];
/// How long one of a host's addresses gets before the next is tried alongside it.
const HEAD_START: Duration = Duration::from_millis(250);

pub(super) trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}
impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

pub(super) struct Transport {
    pub stream: Box<dyn Stream>,
    pub security: Security,
    /// What SCRAM binds a log-in to.
    pub certificate_hash: Option<Vec<u8>>,
    /// Which of the host's addresses answered.
    pub peer: Option<IpAddr>,
}

impl Transport {
    fn plain(stream: impl Stream + 'static, security: Security) -> Self {
        Self { stream: Box::new(stream), security, certificate_hash: None, peer: None }
    }

    /// A Unix socket is never encrypted, whatever the mode.
    pub async fn open(settings: &Settings, try_tls: bool) -> Result<Self, ConnectError> {
        if let Some(socket) = settings.socket() {
            return open_socket(&socket).await;
        }
        if let Some(tunnel) = &settings.tunnel {
            let host = settings.host_address.map_or_else(|| settings.host.clone(), |address| address.to_string());
            return Self::over(tunnel.open(&host, settings.port).await?, settings.host_address, settings, try_tls)
                .await;
        }
        let stream = open_tcp(settings).await?;
        let peer = stream.peer_addr().ok().map(|address| address.ip());
        Self::over(stream, peer, settings, try_tls).await
    }

    async fn over(
        mut stream: impl Stream + 'static,
        peer: Option<IpAddr>,
        settings: &Settings,
        try_tls: bool,
    ) -> Result<Self, ConnectError> {
        if try_tls && (settings.tls.direct || offers_tls(&mut stream, settings).await?) {
            return Ok(Self { peer, ..handshake(stream, settings).await? });
        }
        if settings.tls.mode >= SslMode::Require {
            return Err(ConnectError::new(Failure::Tls, format!("`{}` does not offer TLS", settings.server()))
                .with_help("Turn on `ssl` on the server, or choose sslmode `prefer` if the network can be trusted."));
        }
        Ok(Self { peer, ..Self::plain(stream, Security::Unencrypted) })
    }
}

#[cfg(unix)]
async fn open_socket(socket: &Path) -> Result<Transport, ConnectError> {
    let stream = tokio::net::UnixStream::connect(socket).await.map_err(|error| {
        ConnectError::new(Failure::Unreachable, format!("no server answers on the socket `{}`", socket.display()))
            .with_help("Check that the server is running, and that its socket directory and port are these.")
            .with_detail(error)
    })?;
    Ok(Transport::plain(stream, Security::LocalSocket))
}

#[cfg(not(unix))]
async fn open_socket(_socket: &Path) -> Result<Transport, ConnectError> {
    Err(ConnectError::settings("Unix sockets are not supported on this system").with_help("Connect to `localhost`."))
}

async fn open_tcp(settings: &Settings) -> Result<TcpStream, ConnectError> {
    let addresses: Vec<SocketAddr> = match settings.host_address {
        Some(address) => vec![SocketAddr::new(address, settings.port)],
        None => match tokio::net::lookup_host((settings.host.as_str(), settings.port)).await {
            Ok(addresses) => addresses.collect(),
            Err(error) => {
                return Err(ConnectError::new(
                    Failure::Unreachable,
                    format!("there is no host named `{}`", settings.host),
                )
                .with_help("Check the spelling, and whether the name needs a VPN.")
                .with_detail(error));
            }
        },
    };
    let mut attempts: FuturesUnordered<_> = (0..).zip(addresses).map(|(turn, address)| dial(address, turn)).collect();
    let mut failure = io::Error::from(ErrorKind::AddrNotAvailable);
    while let Some(attempt) = attempts.next().await {
        match attempt {
            Ok(stream) => return Ok(stream),
            Err(error) if failure.kind() != ErrorKind::ConnectionRefused => failure = error,
            Err(_) => {}
        }
    }
    let server = settings.server();
    let error = if failure.kind() == ErrorKind::ConnectionRefused {
        ConnectError::new(Failure::Unreachable, format!("nothing is listening at `{server}`"))
            .with_help("Check the host and port, and that the server or your tunnel is running.")
    } else {
        ConnectError::new(Failure::Unreachable, format!("`{server}` cannot be reached"))
            .with_help("Check your network, and whether the server needs a VPN.")
    };
    Err(error.with_detail(failure))
}

async fn dial(address: SocketAddr, turn: u32) -> io::Result<TcpStream> {
    if turn > 0 && !address.ip().is_loopback() {
        tokio::time::sleep(HEAD_START * turn).await;
    }
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_keepalive(true)?;
    let stream = socket.connect(address).await?;
    stream.set_nodelay(true)?;
    Ok(stream)
}

/// Reads exactly one byte, so that nothing sent before the handshake can pass for encrypted.
async fn offers_tls(stream: &mut impl Stream, settings: &Settings) -> Result<bool, ConnectError> {
    stream.write_all(&SSL_REQUEST).await.map_err(|error| broken(settings, &error))?;
    match stream.read_u8().await.map_err(|error| broken(settings, &error))? {
        b'S' => Ok(true),
        b'N' => Ok(false),
        // Its text is not shown: nothing yet says that it comes from the server.
        b'E' => Err(ConnectError::new(Failure::Refused, format!("`{}` could not start a session", settings.server()))
            .with_help("The server may be out of memory or processes. Its log will say.")),
        _ => Err(not_postgres(settings)),
    }
}

async fn handshake(stream: impl Stream + 'static, settings: &Settings) -> Result<Transport, ConnectError> {
    let (config, security) = tls::configure(settings)?;
    // The name serves only for SNI, which an address turns off. The verifier has the host itself.
    let name = ServerName::try_from(settings.host.clone()).unwrap_or_else(|_| Ipv4Addr::UNSPECIFIED.into());
    let stream = TlsConnector::from(Arc::new(config))
        .connect(name, stream)
        .await
        .map_err(|error| known_failure(&error).unwrap_or_else(|| handshake_failed().with_detail(error)))?;
    let session = stream.get_ref().1;
    if settings.tls.direct && session.alpn_protocol().is_none() {
        return Err(not_postgres(settings));
    }
    let certificate_hash = session.peer_certificates().and_then(|chain| verify::end_point_hash(chain.first()?));
    Ok(Transport { stream: Box::new(stream), security, certificate_hash, peer: None })
}

fn handshake_failed() -> ConnectError {
    ConnectError::new(Failure::Tls, "the TLS handshake failed")
        .with_help("Grantree needs TLS 1.2 or 1.3, and a server key of RSA 2048 or more, P-256, P-384 or Ed25519.")
}

fn known_failure(error: &io::Error) -> Option<ConnectError> {
    use AlertDescription::{
        BadCertificate, CertificateExpired, CertificateRequired, CertificateRevoked, CertificateUnknown, DecryptError,
        UnknownCA, UnsupportedCertificate,
    };
    if let Some(from_ssh) = error.get_ref()?.downcast_ref::<ConnectError>() {
        return Some(from_ssh.clone());
    }
    let error = error.get_ref()?.downcast_ref::<rustls::Error>()?;
    let problem = match error {
        rustls::Error::Other(OtherError(cause)) => return cause.downcast_ref::<ConnectError>().cloned(),
        rustls::Error::AlertReceived(CertificateRequired) => "wants a client certificate",
        rustls::Error::AlertReceived(CertificateExpired) => "says that your client certificate has expired",
        rustls::Error::AlertReceived(CertificateRevoked) => "says that your client certificate was revoked",
        rustls::Error::AlertReceived(
            BadCertificate | CertificateUnknown | DecryptError | UnknownCA | UnsupportedCertificate,
        ) => "does not trust your client certificate",
        _ => return Some(handshake_failed().with_detail(error)),
    };
    let refusal = ConnectError::new(Failure::ClientCertificate, format!("the server {problem}"));
    Some(
        refusal
            .with_help("Use a current certificate from an authority in the server's `ssl_ca_file`.")
            .with_detail(error),
    )
}

/// Under TLS 1.3 the server's verdict on a client certificate arrives after the handshake, as a failed read.
pub(super) fn broken(settings: &Settings, error: &io::Error) -> ConnectError {
    known_failure(error).unwrap_or_else(|| {
        ConnectError::new(Failure::Unreachable, format!("`{}` closed the connection", settings.server()))
            .with_help("If this is a tunnel or a proxy, check that the server behind it is running.")
            .with_detail(error)
    })
}

pub(super) fn not_postgres(settings: &Settings) -> ConnectError {
    ConnectError::new(Failure::Unreachable, format!("what answers at `{}` is not PostgreSQL", settings.server()))
        .with_help("Check the port.")
}
