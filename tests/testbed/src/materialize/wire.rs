//! The server's side of PostgreSQL's wire protocol.

use std::collections::BTreeMap;
use std::io;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::fault::Fault;

pub(super) const TEXT: u32 = 25;
const PROTOCOL_3_0: [u8; 4] = [0, 3, 0, 0];
const LONGEST_MESSAGE: usize = 1 << 24;

pub(super) type Values = Vec<Option<String>>;

#[derive(Default)]
pub(super) struct Table {
    /// Names and type numbers.
    pub columns: Vec<(String, u32)>,
    pub rows: Vec<Values>,
}

pub(super) struct Wire {
    stream: TcpStream,
    unsent: Vec<u8>,
}

impl Wire {
    pub fn new(stream: TcpStream) -> Self {
        Self { stream, unsent: Vec::new() }
    }

    /// The start-up parameters. Encryption is declined.
    pub async fn greet(&mut self) -> io::Result<BTreeMap<String, String>> {
        loop {
            if let Some(pairs) = self.body().await?.strip_prefix(&PROTOCOL_3_0) {
                return Ok(strings(pairs).chunks_exact(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect());
            }
            self.stream.write_all(b"N").await?;
        }
    }

    /// Sends what is waiting, then gives the next message's tag and its strings.
    pub async fn receive(&mut self) -> io::Result<(u8, Vec<String>)> {
        self.flush().await?;
        Ok((self.stream.read_u8().await?, strings(&self.body().await?)))
    }

    pub async fn flush(&mut self) -> io::Result<()> {
        self.stream.write_all(&std::mem::take(&mut self.unsent)).await
    }

    pub fn send(&mut self, tag: u8, body: &[u8]) {
        self.unsent.push(tag);
        self.unsent.extend((body.len() as u32 + 4).to_be_bytes());
        self.unsent.extend(body);
    }

    pub fn send_fault(&mut self, severity: &str, fault: &Fault) {
        let detail = fault.detail.as_ref().map(|detail| format!("D{detail}\0")).unwrap_or_default();
        self.send(b'E', format!("S{severity}\0C{}\0M{}\0{detail}\0", fault.code, fault.message).as_bytes());
    }

    pub fn send_table(&mut self, table: &Table) {
        let count = (table.columns.len() as u16).to_be_bytes();
        let mut body = count.to_vec();
        for (name, oid) in &table.columns {
            body.extend([name.as_bytes(), &[0; 7], &oid.to_be_bytes(), &[0xFF; 6], &[0; 2]].concat());
        }
        self.send(b'T', &body);
        for row in &table.rows {
            let mut body = count.to_vec();
            for value in row {
                body.extend(value.as_ref().map_or(u32::MAX, |text| text.len() as u32).to_be_bytes());
                body.extend(value.as_deref().unwrap_or_default().as_bytes());
            }
            self.send(b'D', &body);
        }
    }

    async fn body(&mut self) -> io::Result<Vec<u8>> {
        let length = self.stream.read_u32().await? as usize;
        if !(4..LONGEST_MESSAGE).contains(&length) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut body = vec![0; length - 4];
        self.stream.read_exact(&mut body).await?;
        Ok(body)
    }
}

fn strings(body: &[u8]) -> Vec<String> {
    body.split(|byte| *byte == 0).map(|text| String::from_utf8_lossy(text).into_owned()).collect()
}
