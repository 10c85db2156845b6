//! Hands a signed-in stream to sqlx, which can only dial an address. sqlx dials a listener that exists for this one
//! connection and gives a random token as its user name; it is told that it is in, and bytes are copied from then on.

use std::io;
use std::net::Ipv4Addr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgSslMode};
use sqlx::{ConnectOptions, PgConnection};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;
use tokio::task::AbortHandle;
use tokio_util::io::{InspectReader, InspectWriter};

use super::transport::Stream;

const AUTHENTICATION_OK: &[u8] = b"R\0\0\0\x08\0\0\0\0";
const BUFFER: usize = 64 * 1024;
const LONGEST_STARTUP: u32 = 64 * 1024;
const PATIENCE: Duration = Duration::from_secs(5);

pub(super) struct Relayed {
    pub connection: PgConnection,
    /// The bytes that have gone to the server and come from it.
    pub traffic: Arc<AtomicU64>,
    pub copying: AbortHandle,
}

pub(super) async fn hand_over(server: Box<dyn Stream>, greeting: &[u8]) -> Result<Relayed, sqlx::Error> {
    #[cfg(unix)]
    if let Ok(listener) = Listener::private_socket() {
        return through(listener, server, greeting).await;
    }
    through(Listener::loopback().await?, server, greeting).await
}

async fn through(listener: Listener, server: Box<dyn Stream>, greeting: &[u8]) -> Result<Relayed, sqlx::Error> {
    let token = uuid::Uuid::new_v4().simple().to_string();
    let options = PgConnectOptions::new_without_pgpass().username(&token).password("").ssl_mode(PgSslMode::Disable);
    let options = listener.address(options.disable_statement_logging())?;
    let traffic = Arc::new(AtomicU64::new(0));
    let count = |traffic: Arc<AtomicU64>| move |bytes: &[u8]| _ = traffic.fetch_add(bytes.len() as u64, Relaxed);
    let mut server = InspectReader::new(InspectWriter::new(server, count(traffic.clone())), count(traffic.clone()));
    let relay = async {
        let mut client = loop {
            let mut client = listener.accept().await?;
            if let Ok(Ok(true)) = tokio::time::timeout(PATIENCE, gives_token(&mut client, &token)).await {
                break client;
            }
        };
        client.write_all(&[AUTHENTICATION_OK, greeting].concat()).await?;
        // If either side fails, both are dropped, and sqlx reports the closed connection.
        let copying = tokio::spawn(async move {
            tokio::io::copy_bidirectional_with_sizes(&mut client, &mut server, BUFFER, BUFFER).await
        });
        Ok::<_, sqlx::Error>(copying.abort_handle())
    };
    let (connection, copying) = tokio::try_join!(options.connect(), relay)?;
    Ok(Relayed { connection, traffic, copying })
}

async fn gives_token(client: &mut Box<dyn Stream>, token: &str) -> io::Result<bool> {
    let size = client.read_u32().await?.clamp(4, LONGEST_STARTUP);
    let mut startup = vec![0; size as usize - 4];
    client.read_exact(&mut startup).await?;
    Ok(startup.split(|byte| *byte == 0).any(|field| field == token.as_bytes()))
}

enum Listener {
    #[cfg(unix)]
    Socket(tokio::net::UnixListener, tempfile::TempDir),
    Loopback(TcpListener),
}

impl Listener {
    /// Fails where there is no temporary directory, or its path is too long for a socket.
    #[cfg(unix)]
    fn private_socket() -> io::Result<Self> {
        let private = std::os::unix::fs::PermissionsExt::from_mode(0o700);
        let directory = tempfile::Builder::new().prefix("grantree-").permissions(private).tempdir()?;
        Ok(Self::Socket(tokio::net::UnixListener::bind(directory.path().join(".s.PGSQL.1"))?, directory))
    }

    async fn loopback() -> io::Result<Self> {
        Ok(Self::Loopback(TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?))
    }

    fn address(&self, options: PgConnectOptions) -> io::Result<PgConnectOptions> {
        Ok(match self {
            #[cfg(unix)]
            Self::Socket(_, directory) => options.socket(directory.path()).port(1),
            Self::Loopback(listener) => {
                options.host("localhost").hostaddr(Ipv4Addr::LOCALHOST).port(listener.local_addr()?.port())
            }
        })
    }

    async fn accept(&self) -> io::Result<Box<dyn Stream>> {
        Ok(match self {
            #[cfg(unix)]
            Self::Socket(listener, _) => Box::new(listener.accept().await?.0),
            Self::Loopback(listener) => {
                let (stream, _) = listener.accept().await?;
                stream.set_nodelay(true)?;
                Box::new(stream)
            }
        })
    }
}
