//! A certificate in the place of a system. Only what it is about is taken, so it is not verified.

use crate::certificate::{Certificate, Family, Quantity};
use crate::error::{Result, refuse};
use crate::read::{Draft, Setting};
use crate::system::Description;
use crate::text::{Text, printable, quote};
use serde::{Deserialize, Serialize};
use std::{io::Read, path::Path};

/// What a certificate says that it is about.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stated {
    system: Description,
    quantity: String,
    /// The parameters that run over ranges, and so have no values, and what is said to be proved.
    pub family: Option<Family>,
}

impl From<&Certificate> for Stated {
    fn from(Certificate(contents): &Certificate) -> Self {
        Self {
            system: contents.system.clone(),
            quantity: contents.quantity.clone(),
            family: contents.as_family().map(|family| family.into_owned()),
        }
    }
}

impl Stated {
    /// Reads the text of the file `name`, if that is meant as a certificate.
    pub fn in_text(name: &str, text: &Text) -> Option<Result<Self>> {
        // A Fractint entry with no name also begins with a brace, but has no quotes after it.
        let rest = text.content.trim_start().strip_prefix('{');
        let is_json = rest.is_some_and(|rest| {
            rest.trim_start().starts_with('"') || is_named_json(Path::new(name))
        });
        is_json.then(|| Certificate::from_text(text).map(|certificate| Self::from(&certificate)))
    }

    pub fn quantity(&self) -> Option<Quantity> {
        self.quantity.parse().ok()
    }

    pub fn draft(&self, settings: &[Setting]) -> Result<Draft> {
        if self.quantity().is_none() {
            refuse!(
                "quantity: {} is not `packing`, `centred` or `hausdorff`",
                quote(&self.quantity)
            );
        }
        let draft = described(&self.system, settings)?;
        let is_set = |variable: &String| {
            settings.iter().any(|(name, _)| draft.parameter(name).is_ok_and(|x| x == *variable))
        };
        match self.family.iter().flat_map(|family| &family.parameters).find(|name| !is_set(name)) {
            Some(variable) => refuse!(
                "the certificate is for a range of {}; choose one value with --set {}=VALUE",
                quote(variable),
                printable(variable)
            ),
            None => Ok(draft),
        }
    }
}

/// A system that was read before, with some parameters overridden.
pub fn described(system: &Description, settings: &[Setting]) -> Result<Draft> {
    // A family's label holds the values that the settings replace.
    let name = system.name.clone().filter(|_| settings.is_empty());
    Draft::from(Description { name, ..system.clone() }).with(settings)
}

fn is_named_json(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

/// Whether the path is a file that is named as a certificate, or begins as one.
pub fn is_certificate(path: &Path) -> bool {
    let begins_as_json = || {
        let mut start = Vec::new();
        let read =
            std::fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
        // Byte-order marks and the zeros of UTF-16 are passed over.
        read.is_ok() && start.into_iter().find(u8::is_ascii_graphic) == Some(b'{')
    };
    is_named_json(path) || path.is_file() && begins_as_json()
}
