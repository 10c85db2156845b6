//! Certificates made for one test.

use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DistinguishedName, DnType, IsCa, KeyPair, SigningKey,
};

pub struct Identity {
    pub certificate: String,
    pub key: String,
}

pub fn describing(common_name: &str, alternatives: &[&str]) -> CertificateParams {
    let mut params =
        CertificateParams::new(alternatives.iter().map(|name| name.to_string()).collect::<Vec<_>>()).unwrap();
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::CommonName, common_name);
    params
}

pub fn expired(mut params: CertificateParams) -> CertificateParams {
    params.not_after = rcgen::date_time_ymd(2020, 1, 2);
    params
}

pub struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    pub fn root(mut params: CertificateParams) -> Self {
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    pub fn intermediate(&self, mut params: CertificateParams) -> Self {
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self(CertifiedIssuer::signed_by(params, KeyPair::generate().unwrap(), &self.0).unwrap())
    }

    pub fn pem(&self) -> String {
        self.0.pem()
    }

    /// The authority's own certificate and key, as `openssl req -x509` makes for a server.
    pub fn identity(&self) -> Identity {
        Identity { certificate: self.pem(), key: self.0.key().serialize_pem() }
    }

    pub fn issue(&self, params: CertificateParams) -> Identity {
        let key = KeyPair::generate().unwrap();
        Identity { certificate: params.signed_by(&key, &self.0).unwrap().pem(), key: key.serialize_pem() }
    }

    /// As `openssl x509 -req` long made them. rcgen cannot, so the version is cut out and the rest signed again.
    pub fn issue_version_1(&self, common_name: &str) -> Identity {
        const SEQUENCE: u8 = 0x30;
        const BIT_STRING: u8 = 0x03;
        let key = KeyPair::generate().unwrap();
        let certificate = describing(common_name, &[]).signed_by(&key, &self.0).unwrap();
        let parts = children(certificate.der());
        let signed = element(SEQUENCE, &children(parts[0])[1..7].concat());
        let signature = element(BIT_STRING, &[vec![0], self.0.key().sign(&signed).unwrap()].concat());
        let der = element(SEQUENCE, &[&signed, parts[1], &signature].concat());
        Identity { certificate: pem::encode(&pem::Pem::new("CERTIFICATE", der)), key: key.serialize_pem() }
    }
}

/// The sizes of a DER element's header and of its contents.
fn sizes(der: &[u8]) -> (usize, usize) {
    match der[1] {
        0x81 => (3, der[2].into()),
        0x82 => (4, u16::from_be_bytes([der[2], der[3]]).into()),
        short => (2, short.into()),
    }
}

fn children(der: &[u8]) -> Vec<&[u8]> {
    let (mut rest, mut children) = (&der[sizes(der).0..], Vec::new());
    while !rest.is_empty() {
        let (header, contents) = sizes(rest);
        children.push(rest.split_off(..header + contents).unwrap());
    }
    children
}

fn element(tag: u8, contents: &[u8]) -> Vec<u8> {
    let header = match u16::try_from(contents.len()).unwrap().to_be_bytes() {
        [0, low @ 0..0x80] => vec![tag, low],
        [0, low] => vec![tag, 0x81, low],
        [high, low] => vec![tag, 0x82, high, low],
    };
    [&header, contents].concat()
}
