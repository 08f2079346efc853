//! A certificate as the bytes of its file. They are read once, so that what is hashed is what is checked.

use crate::certificate::Certificate;
use crate::error::{Error, Result};
use crate::limits::CERTIFICATE_BYTES;
use crate::text::Text;
use std::io::{self, Read};

/// It stops just past the limit, which [`text`] then reports.
pub fn bytes(source: io::Result<impl Read>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = source.and_then(|source| source.take(CERTIFICATE_BYTES + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| Error::input(format!("cannot be read: {error}")))
}

pub fn text(bytes: &[u8]) -> Result<Text> {
    Text::read_from(bytes, CERTIFICATE_BYTES)
}

pub fn certificate(bytes: &[u8]) -> Result<Certificate> {
    Certificate::from_text(&text(bytes)?)
}
