//! What stands before a Cloud region: TLS, and a request for the app password in clear text.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use grantree_testbed::PASSWORD;
use grantree_testbed::materialize::StandIn;
use tempfile::TempDir;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, copy_bidirectional};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::PrivateKeyDer;
use tokio_rustls::rustls::{ServerConfig, crypto};

use super::mock::{APP_PASSWORD, OWNER};

const SSL_REQUEST: [u8; 4] = [0x04, 0xD2, 0x16, 0x2F];

#[derive(Clone, Copy)]
pub enum Behind {
    /// The port of a stand-in.
    Region(u16),
    /// A SQLSTATE and its message.
    Refusal(&'static str, &'static str),
    /// The port of an HTTP server, which the gateway serves as HTTPS.
    Api(u16),
}

pub struct Gateway {
    pub port: u16,
    /// Self-signed, for 127.0.0.1.
    pub certificate: PathBuf,
    pub passwords: Arc<Mutex<Vec<String>>>,
    _directory: TempDir,
}

/// The roles of the mock's organisation, but for Eve's. Zed has left it, and `DEV` is not quite Dev.
pub async fn region() -> Result<(StandIn, Gateway)> {
    let region = StandIn::start().await?;
    region.act_as_cloud(&[OWNER]);
    let people = ["ben", "cai", "dev", "DEV", "zed"].map(|name| format!("{name}@shop.example"));
    let names = people.iter().map(String::as_str).chain(["deployer", "dashboards", "analyst"]);
    region.run(OWNER, &names.map(|name| format!("CREATE ROLE \"{name}\";\n")).collect::<String>()).await?;
    let gateway = Gateway::start(Behind::Region(region.port())).await?;
    Ok((region, gateway))
}

impl Gateway {
    pub async fn start(behind: Behind) -> Result<Self> {
        let identity = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()])?;
        let key = PrivateKeyDer::Pkcs8(identity.signing_key.serialize_der().into());
        #[expect(deprecated, reason = "it is the provider that Grantree builds")]
        let config = ServerConfig::builder_with_provider(crypto::ring::default_provider().into())
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_single_cert(vec![identity.cert.der().clone()], key)?;
        let directory = tempfile::tempdir()?;
        let certificate = directory.path().join("gateway.crt");
        std::fs::write(&certificate, identity.cert.pem())?;

        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let (port, passwords) = (listener.local_addr()?.port(), Arc::<Mutex<Vec<String>>>::default());
        let (tls, received) = (TlsAcceptor::from(Arc::new(config)), passwords.clone());
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(serve(stream, tls.clone(), behind, received.clone()));
            }
        });
        Ok(Self { port, certificate, passwords, _directory: directory })
    }
}

async fn serve(mut stream: TcpStream, tls: TlsAcceptor, behind: Behind, seen: Arc<Mutex<Vec<String>>>) -> Result<()> {
    stream.set_nodelay(true)?;
    if let Behind::Api(port) = behind {
        let mut stream = tls.accept(stream).await?;
        copy_bidirectional(&mut stream, &mut TcpStream::connect(("127.0.0.1", port)).await?).await?;
        return Ok(());
    }
    let first = body(&mut stream).await?;
    if first != SSL_REQUEST {
        return admit(stream, first, behind, &seen).await;
    }
    stream.write_all(b"S").await?;
    let mut stream = tls.accept(stream).await?;
    let startup = body(&mut stream).await?;
    admit(stream, startup, behind, &seen).await
}

async fn admit(
    mut client: impl AsyncRead + AsyncWrite + Unpin,
    startup: Vec<u8>,
    behind: Behind,
    seen: &Mutex<Vec<String>>,
) -> Result<()> {
    send(&mut client, b"R", &[0, 0, 0, 3]).await?;
    client.read_u8().await?;
    let password = String::from_utf8(body(&mut client).await?)?.trim_end_matches('\0').to_owned();
    seen.lock().unwrap().push(password.clone());
    let (code, text) = match behind {
        Behind::Region(port) if password == APP_PASSWORD => {
            let mut region = TcpStream::connect(("127.0.0.1", port)).await?;
            region.set_nodelay(true)?;
            send(&mut region, b"", &startup).await?;
            region.read_u8().await?;
            body(&mut region).await?;
            send(&mut region, b"p", format!("{PASSWORD}\0").as_bytes()).await?;
            return Ok(copy_bidirectional(&mut client, &mut region).await.map(drop)?);
        }
        Behind::Refusal(code, text) => (code, text),
        _ => ("28P01", "invalid password"),
    };
    send(&mut client, b"E", format!("SFATAL\0C{code}\0M{text}\0\0").as_bytes()).await
}

async fn body(stream: &mut (impl AsyncRead + Unpin)) -> Result<Vec<u8>> {
    let mut body = vec![0; stream.read_u32().await? as usize - 4];
    stream.read_exact(&mut body).await?;
    Ok(body)
}

async fn send(stream: &mut (impl AsyncWrite + Unpin), tag: &[u8], body: &[u8]) -> Result<()> {
    stream.write_all(&[tag, &(body.len() as u32 + 4).to_be_bytes(), body].concat()).await?;
    Ok(stream.flush().await?)
}
