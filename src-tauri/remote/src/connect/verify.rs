//! Checks a server's certificate as libpq does. webpki checks the chain. Added here is what real servers have and
//! the web does not: a self-signed certificate as its own root, X.509 version 1, and a name in the CN alone.

use std::net::IpAddr;
use std::path::Path;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::verify_server_cert_signed_by_trust_anchor;
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature_with_raw_key};
use rustls::pki_types::{CertificateDer, ServerName, SubjectPublicKeyInfoDer, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, OtherError, RootCertStore, SignatureScheme};
use x509_parser::oid_registry::OID_PKCS1_SHA1WITHRSA;
use x509_parser::prelude::{ASN1Time, GeneralName, X509Certificate, X509Version};

use super::{ConnectError, Failure};

#[derive(Debug)]
pub(super) struct Authorities {
    roots: Vec<CertificateDer<'static>>,
    /// Trusted only by way of a root.
    intermediates: Vec<CertificateDer<'static>>,
    store: RootCertStore,
    /// For messages.
    source: String,
}

impl Authorities {
    pub fn of_system(mut roots: Vec<CertificateDer<'static>>) -> Self {
        roots.retain(|root| is_current(root));
        Self::new(roots, Vec::new(), "the system's certificate authorities".into())
    }

    pub fn of_file(certificates: Vec<CertificateDer<'static>>, file: &Path) -> Result<Self, ConnectError> {
        let self_issued = |der: &CertificateDer| parse(der).is_some_and(|it| is_self_issued(&it));
        let (mut roots, intermediates): (Vec<_>, Vec<_>) = certificates.into_iter().partition(self_issued);
        let source = format!("`{}`", file.display());
        if roots.is_empty() {
            return Err(ConnectError::settings(format!("{source} holds no root certificate"))
                .with_help("Add the self-signed certificate at the top of the chain to the file."));
        }
        roots.retain(|root| is_current(root));
        if roots.is_empty() {
            return Err(rejected(format!("the CA certificate {source} has expired or is not valid yet"))
                .with_help("Get the current one from whoever runs the server."));
        }
        Ok(Self::new(roots, intermediates, source))
    }

    fn new(roots: Vec<CertificateDer<'static>>, intermediates: Vec<CertificateDer<'static>>, source: String) -> Self {
        let mut store = RootCertStore::empty();
        store.add_parsable_certificates(roots.iter().cloned());
        Self { roots, intermediates, store, source }
    }

    fn untrusted(&self, leaf: &X509Certificate) -> ConnectError {
        rejected(format!("the server's certificate was not issued by {}", self.source))
            .with_help("Check that this is the server you mean, and that you have its CA's certificate.")
            .with_detail(format!("subject: {}\nissuer: {}", leaf.subject(), leaf.issuer()))
    }
}

#[derive(Debug)]
pub(super) struct Verifier {
    /// With none, any certificate will do, though the server must still hold its key.
    pub authorities: Option<Arc<Authorities>>,
    /// The name that the certificate must bear.
    pub host: Option<String>,
    pub algorithms: WebPkiSupportedAlgorithms,
}

impl Verifier {
    fn check(&self, der: &CertificateDer, sent: &[CertificateDer], now: UnixTime) -> Result<(), ConnectError> {
        let Some(authorities) = &self.authorities else { return Ok(()) };
        let leaf = parse(der).ok_or_else(|| rejected("the server's certificate is malformed"))?;
        check_dates(&leaf)?;
        let intermediates: Vec<_> = sent.iter().chain(&authorities.intermediates).cloned().collect();
        // webpki applies an authority's name constraints to alternative names only.
        let constrained = || {
            let all = authorities.roots.iter().chain(&intermediates).filter_map(|der| parse(der));
            all.into_iter().any(|authority| !matches!(authority.name_constraints(), Ok(None)))
        };
        if authorities.roots.contains(der) {
            // The very certificate that the user chose to trust.
        } else if leaf.version() == X509Version::V1 {
            check_version_1(&leaf, authorities, &intermediates)?;
        } else {
            let chain = ParsedCertificate::try_from(der).and_then(|parsed| {
                let store = &authorities.store;
                verify_server_cert_signed_by_trust_anchor(&parsed, store, &intermediates, now, self.algorithms.all)
            });
            chain.map_err(|error| match error {
                Error::InvalidCertificate(CertificateError::UnknownIssuer | CertificateError::BadSignature) => {
                    authorities.untrusted(&leaf)
                }
                _ if is_self_issued(&leaf) => authorities.untrusted(&leaf),
                error => rejected("the server's certificate chain is not valid").with_detail(error),
            })?;
        }
        self.host.as_ref().map_or(Ok(()), |host| check_name(&leaf, host, constrained))
    }
}

/// Such a certificate has no extensions, so a root's signature is all there is to check.
fn check_version_1(
    leaf: &X509Certificate,
    authorities: &Authorities,
    intermediates: &[CertificateDer],
) -> Result<(), ConnectError> {
    let issued = |authority: &X509Certificate| {
        (authority.is_ca() || authority.version() == X509Version::V1)
            && authority.key_usage().is_ok_and(|usage| usage.is_none_or(|usage| usage.value.key_cert_sign()))
            && authority.subject().as_raw() == leaf.issuer().as_raw()
            && leaf.verify_signature(Some(authority.public_key())).is_ok()
    };
    let reissue = "Have it issued again as version 3, with a subjectAltName and a SHA-256 signature.";
    if leaf.signature_algorithm.algorithm == OID_PKCS1_SHA1WITHRSA {
        Err(rejected("the server's certificate is signed with SHA-1, which can be forged").with_help(reissue))
    } else if authorities.roots.iter().filter_map(|der| parse(der)).any(|root| issued(&root)) {
        Ok(())
    } else if intermediates.iter().filter_map(|der| parse(der)).any(|it| !is_self_issued(&it) && issued(&it)) {
        Err(rejected("the server's certificate is X.509 version 1, which Grantree accepts only straight from a root")
            .with_help(reissue))
    } else {
        Err(authorities.untrusted(leaf))
    }
}

fn check_dates(leaf: &X509Certificate) -> Result<(), ConnectError> {
    let (validity, now) = (leaf.validity(), ASN1Time::now());
    let problem = if now > validity.not_after {
        format!("expired on {}", validity.not_after.to_datetime().date())
    } else if now < validity.not_before {
        format!("is not valid until {}", validity.not_before.to_datetime().date())
    } else {
        return Ok(());
    };
    Err(rejected(format!("the server's certificate {problem}"))
        .with_help("Check this computer's clock, then tell whoever runs the server."))
}

/// The CN counts only when there is no alternative name of the host's own sort, DNS name or IP address.
fn check_name(leaf: &X509Certificate, host: &str, constrained: impl Fn() -> bool) -> Result<(), ConnectError> {
    let address = host.parse::<IpAddr>().ok();
    let alternatives =
        leaf.subject_alternative_name().map_err(|_| rejected("the server's certificate is malformed"))?;
    let (mut names, mut addresses) = (Vec::new(), Vec::new());
    for alternative in alternatives.iter().flat_map(|extension| &extension.value.general_names) {
        match alternative {
            GeneralName::DNSName(name) => names.push((*name).to_owned()),
            GeneralName::IPAddress(bytes) => {
                let four = <[u8; 4]>::try_from(*bytes).map(IpAddr::from);
                addresses.extend(four.or_else(|_| <[u8; 16]>::try_from(*bytes).map(IpAddr::from)));
            }
            _ => {}
        }
    }
    let has_own_sort = if address.is_some() { !addresses.is_empty() } else { !names.is_empty() };
    if !has_own_sort && !constrained() {
        let common_name = leaf.subject().iter_common_name().next();
        names.extend(common_name.and_then(|name| name.as_str().ok()).map(str::to_owned));
    }
    if names.iter().any(|name| name_matches(name, host)) || address.is_some_and(|it| addresses.contains(&it)) {
        return Ok(());
    }
    names.extend(addresses.iter().map(IpAddr::to_string));
    let names = if names.is_empty() { "no host".to_owned() } else { format!("`{}`", names.join("`, `")) };
    Err(rejected(format!("the server's certificate is for {names}, not `{host}`"))
        .with_help("Connect by a name on the certificate. Through a tunnel, keep that name and add `hostaddr`."))
}

/// A leading `*` stands for exactly one label.
fn name_matches(name: &str, host: &str) -> bool {
    match (name.strip_prefix("*."), host.split_once('.')) {
        (Some(domain), Some((label, rest))) => {
            !label.is_empty() && !domain.is_empty() && domain.eq_ignore_ascii_case(rest)
        }
        _ => name.eq_ignore_ascii_case(host),
    }
}

fn parse<'a>(der: &'a [u8]) -> Option<X509Certificate<'a>> {
    x509_parser::parse_x509_certificate(der).ok().map(|(_, certificate)| certificate)
}

fn is_self_issued(certificate: &X509Certificate) -> bool {
    certificate.subject().as_raw() == certificate.issuer().as_raw()
}

fn is_current(der: &[u8]) -> bool {
    parse(der).is_some_and(|certificate| certificate.validity().is_valid())
}

fn rejected(message: impl Into<String>) -> ConnectError {
    ConnectError::new(Failure::ServerCertificate, message)
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        end_entity: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        _server_name: &ServerName<'_>,
        _ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        self.check(end_entity, intermediates, now).map_err(|error| Error::Other(OtherError(Arc::new(error))))?;
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        // rustls refuses a version 1 certificate, and for TLS 1.2 has no check against a bare key.
        let Some(certificate) = parse(certificate).filter(|parsed| parsed.version() == X509Version::V1) else {
            return verify_tls12_signature(message, certificate, signed, &self.algorithms);
        };
        let key = certificate.public_key();
        let for_scheme = self.algorithms.mapping.iter().filter(|(scheme, _)| *scheme == signed.scheme);
        let verified = for_scheme.flat_map(|(_, algorithms)| algorithms.iter()).any(|algorithm| {
            let id = algorithm.public_key_alg_id();
            key.raw.windows(id.len()).any(|window| window == id.as_ref())
                && algorithm.verify_signature(&key.subject_public_key.data, message, signed.signature()).is_ok()
        });
        if verified { Ok(HandshakeSignatureValid::assertion()) } else { Err(CertificateError::BadSignature.into()) }
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let certificate = parse(certificate).ok_or(CertificateError::BadEncoding)?;
        let key = SubjectPublicKeyInfoDer::from(certificate.public_key().raw);
        verify_tls13_signature_with_raw_key(message, &key, signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

/// The certificate's hash for SCRAM channel binding (RFC 5929), where its signature says which hash to use.
pub(super) fn end_point_hash(der: &[u8]) -> Option<Vec<u8>> {
    use ring::digest::{SHA256, SHA384, SHA512, digest};
    use x509_parser::signature_algorithm::SignatureAlgorithm;

    let certificate = parse(der)?;
    let oid = match SignatureAlgorithm::try_from(&certificate.signature_algorithm) {
        Ok(SignatureAlgorithm::RSASSA_PSS(parameters)) => parameters.hash_algorithm_oid().to_id_string(),
        _ => certificate.signature_algorithm.algorithm.to_id_string(),
    };
    // Each line: with RSA, with ECDSA, and the hash alone. MD5 and SHA-1 are replaced by SHA-256.
    let algorithm = match oid.as_str() {
        "1.2.840.113549.1.1.4" | "1.2.840.113549.1.1.5" | "1.2.840.10045.4.1" | "1.3.14.3.2.26" => &SHA256,
        "1.2.840.113549.1.1.11" | "1.2.840.10045.4.3.2" | "2.16.840.1.101.3.4.2.1" => &SHA256,
        "1.2.840.113549.1.1.12" | "1.2.840.10045.4.3.3" | "2.16.840.1.101.3.4.2.2" => &SHA384,
        "1.2.840.113549.1.1.13" | "1.2.840.10045.4.3.4" | "2.16.840.1.101.3.4.2.3" => &SHA512,
        _ => return None,
    };
    Some(digest(algorithm, der).as_ref().to_vec())
}

#[cfg(test)]
mod tests {
    use super::name_matches;

    #[test]
    fn a_wildcard_stands_for_exactly_one_label() {
        assert!(name_matches("*.example.com", "DB.Example.com"));
        assert!(!name_matches("*.example.com", "a.db.example.com"));
        assert!(!name_matches("*.example.com", "example.com"));
        assert!(!name_matches("*.example.com", ".example.com"));
        assert!(!name_matches("d*.example.com", "db.example.com"));
    }
}
