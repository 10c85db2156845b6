//! The TLS configuration, from the files that libpq would read. They are read for every connection, since
//! short-lived certificates are replaced while Grantree runs.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use rustls::ClientConfig;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::{CertifiedKey, SingleCertAndKey};

use super::settings::{Roots, Settings, SslMode, TlsSettings};
use super::verify::{Authorities, Verifier};
use super::{ConnectError, Failure};

static SYSTEM_AUTHORITIES: LazyLock<Arc<Authorities>> =
    LazyLock::new(|| Arc::new(Authorities::of_system(rustls_native_certs::load_native_certs().certs)));

/// How much is known about who is at the other end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Security {
    LocalSocket,
    Unencrypted,
    /// Encrypted, to a server whose certificate was not checked.
    Encrypted,
    /// The certificate comes from a trusted authority.
    AuthorityChecked,
    /// It also bears the host's name.
    NameChecked,
}

#[expect(deprecated, reason = "ring lacks post-quantum key exchange, but builds with no more than a C compiler")]
pub(crate) fn crypto_provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

pub(super) fn configure(settings: &Settings) -> Result<(ClientConfig, Security), ConnectError> {
    let tls = &settings.tls;
    let provider = crypto_provider();
    let authorities = authorities(tls)?;
    let security = match (&authorities, tls.mode) {
        (None, _) => Security::Encrypted,
        (Some(_), SslMode::VerifyFull) => Security::NameChecked,
        (Some(_), _) => Security::AuthorityChecked,
    };
    let verifier = Verifier {
        authorities,
        host: (security == Security::NameChecked).then(|| settings.host.clone()),
        algorithms: provider.signature_verification_algorithms,
    };
    let versions: Vec<_> = [(2, &rustls::version::TLS12), (3, &rustls::version::TLS13)]
        .into_iter()
        .filter_map(|(minor, version)| tls.versions.contains(&minor).then_some(version))
        .collect();
    let identity = identity(tls, &provider)?;
    let builder = ClientConfig::builder_with_provider(provider)
        .with_protocol_versions(&versions)
        .map_err(|error| ConnectError::new(Failure::Tls, "TLS could not be set up").with_detail(error))?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier));
    let mut config = match identity {
        Some(identity) => builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(identity))),
        None => builder.with_no_client_auth(),
    };
    config.enable_sni = tls.sni;
    config.alpn_protocols = vec![b"postgresql".to_vec()];
    Ok((config, security))
}

fn default_file(tls: &TlsSettings, name: &str) -> Option<PathBuf> {
    tls.default_directory.as_ref().map(|directory| directory.join(name)).filter(|file| file.exists())
}

/// As in libpq, a root certificate turns checking on in every mode. Unlike there, one that is named and missing
/// is an error rather than a reason not to check.
fn authorities(tls: &TlsSettings) -> Result<Option<Arc<Authorities>>, ConnectError> {
    let file = match &tls.roots {
        Roots::System => return Ok(Some(SYSTEM_AUTHORITIES.clone())),
        Roots::File(file) => Some(file.clone()),
        Roots::Default => default_file(tls, "root.crt"),
    };
    let Some(file) = file else {
        if tls.mode < SslMode::VerifyCa {
            return Ok(None);
        }
        return Err(ConnectError::settings("there is no CA certificate to check the server against").with_help(
            "Give the CA's file (sslrootcert), or `system` if a public authority issued the server's certificate.",
        ));
    };
    if let Some(list) = default_file(tls, "root.crl") {
        let message = format!("Grantree cannot check the revocation list `{}`", list.display());
        return Err(ConnectError::settings(message).with_help("Move the file away if you can do without it."));
    }
    Ok(Some(Arc::new(Authorities::of_file(read_certificates(&file, "CA certificate")?, &file)?)))
}

fn identity(tls: &TlsSettings, provider: &CryptoProvider) -> Result<Option<CertifiedKey>, ConnectError> {
    if !tls.send_certificate {
        return Ok(None);
    }
    let certificate = tls.certificate.clone().or_else(|| default_file(tls, "postgresql.crt"));
    let (certificate, key_file) = match (certificate, tls.key.clone().or_else(|| default_file(tls, "postgresql.key"))) {
        (Some(certificate), Some(key)) => (certificate, key),
        (Some(certificate), None) => {
            let message = format!("the client certificate `{}` has no key to go with it", certificate.display());
            return Err(ConnectError::settings(message).with_help("Give the key's file too (sslkey)."));
        }
        (None, _) if tls.key.is_some() => {
            return Err(ConnectError::settings("the client key has no certificate to go with it")
                .with_help("Give the certificate's file too (sslcert)."));
        }
        (None, _) => return Ok(None),
    };
    let chain = read_certificates(&certificate, "client certificate")?;
    let key = provider.key_provider.load_private_key(read_key(&key_file)?).map_err(|error| {
        ConnectError::settings(format!("the client key `{}` is of a kind that Grantree cannot use", key_file.display()))
            .with_help("Use RSA of 2048 to 4096 bits, ECDSA on P-256 or P-384, or Ed25519.")
            .with_detail(error)
    })?;
    // rustls's own comparison would turn down the version 1 certificates that `openssl x509 -req` makes.
    let leaf = chain.first().and_then(|leaf| x509_parser::parse_x509_certificate(leaf).ok());
    if leaf.zip(key.public_key()).is_some_and(|((_, leaf), key)| leaf.public_key().raw != key.as_ref()) {
        let (key, certificate) = (key_file.display(), certificate.display());
        return Err(ConnectError::settings(format!(
            "the key `{key}` does not belong to the certificate `{certificate}`"
        )));
    }
    Ok(Some(CertifiedKey::new(chain, key)))
}

fn read(file: &Path, what: &str) -> Result<Vec<u8>, ConnectError> {
    let bytes = std::fs::read(file).map_err(|error| {
        let problem = if error.kind() == std::io::ErrorKind::NotFound { "does not exist" } else { "cannot be read" };
        ConnectError::settings(format!("the {what} `{}` {problem}", file.display())).with_detail(error)
    })?;
    Ok(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes).to_vec())
}

fn read_certificates(file: &Path, what: &str) -> Result<Vec<CertificateDer<'static>>, ConnectError> {
    let certificates: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&read(file, what)?).collect();
    let parses = |der: &CertificateDer| x509_parser::parse_x509_certificate(der).is_ok();
    certificates.ok().filter(|all| !all.is_empty() && all.iter().all(parses)).ok_or_else(|| {
        ConnectError::settings(format!("the {what} `{}` is not a certificate in PEM form", file.display()))
            .with_help("The file should have a line that reads -----BEGIN CERTIFICATE-----.")
    })
}

fn read_key(file: &Path) -> Result<PrivateKeyDer<'static>, ConnectError> {
    let bytes = read(file, "client key")?;
    let unusable = |problem: &str| ConnectError::settings(format!("the client key `{}` {problem}", file.display()));
    #[cfg(unix)]
    if let Ok(metadata) = std::fs::metadata(file) {
        use std::os::unix::fs::MetadataExt;
        // root may share a key with a group, for reading.
        if metadata.mode() & if metadata.uid() == 0 { 0o037 } else { 0o077 } != 0 {
            return Err(unusable("is open to other users").with_help("Run `chmod 600` on it."));
        }
    }
    if String::from_utf8_lossy(&bytes).contains("ENCRYPTED") {
        return Err(unusable("is encrypted, which Grantree does not support")
            .with_help("`openssl pkey -in KEY -out NEW` writes an unencrypted copy."));
    }
    let pem = PrivateKeyDer::from_pem_slice(&bytes).ok();
    pem.or_else(|| PrivateKeyDer::try_from(bytes).ok())
        .ok_or_else(|| unusable("is not a private key in PEM or DER form"))
}
