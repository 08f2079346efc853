//! A system as its user gave it, with parameters that can still be set.

use crate::certificate::{Certificate, Extent, FamilyPart, Quantity};
use crate::error::{Error, Result};
use crate::read::code::{self, Keys, Map};
use crate::read::files::rounding;
use crate::read::files::stated::{self, Stated};
use crate::read::{self, Draft, Setting, formula};
use crate::system::{Description, System};
use crate::text::{Text, printable};
use serde::{Deserialize, Serialize};

/// The warning about a system whose decimals look rounded.
pub const ROUNDED: &str = "a simple exact system lies within the rounding of these decimals, and its measure may be very different. They are read exactly as written";

/// A named set, a family, a file or a list of maps. Unlike a [`System`], its parameters can still be
/// set, and a family may lack some of them.
/// Its methods do what the commands of the same names do.
///
/// ```
/// use packcert::{Map, Options, Source};
///
/// let built = Source::from_maps(["0", "3/4"].map(|t| Map::ratio("1/4").shift([t])), []);
/// assert!(built.system()?.is_same_as(&Source::read("cantor")?.set("r", "1/4").system()?));
/// assert_eq!(built.prove(None, &Options::default())?.exact().as_deref(), Some("6^s"));
/// # Ok::<(), packcert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Source(Recipe);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Recipe {
    origin: Origin,
    label: Option<String>,
    settings: Vec<Setting>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Origin {
    Family(String),
    File {
        name: String,
        content: String,
        is_guessed: bool,
    },
    Code {
        maps: Vec<Keys>,
        parameters: Vec<Setting>,
    },
    Described(Description),
    /// What a certificate is about, with the name of its file.
    Certificate(Option<String>, Stated),
}

/// What the certificate is about. It is not verified, since none of its bounds is used.
impl From<&Certificate> for Source {
    fn from(certificate: &Certificate) -> Self {
        Self::of(Origin::Certificate(None, certificate.into()))
    }
}

impl From<&System> for Source {
    fn from(system: &System) -> Self {
        Self::of(Origin::Described(system.description.clone()))
    }
}

impl Source {
    fn of(origin: Origin) -> Self {
        Self(Recipe { origin, label: None, settings: Vec::new() })
    }

    /// A named set such as `menger`, a family such as `gasket:r=0.42` or `gasket`, the path of a TOML
    /// file, a CSV file or a certificate, or `FILE.ifs:NAME`. A file is read now, and never again.
    pub fn read(source: &str) -> Result<Self> {
        if read::is_family(source) {
            return Ok(Self::of(Origin::Family(source.into())));
        }
        Self::from_text(source, read::text_of(source).map_err(|e| e.at(printable(source)))?)
    }

    pub(crate) fn from_text(name: &str, text: Text) -> Result<Self> {
        let stated = Stated::in_text(name, &text).transpose().map_err(|e| e.at(printable(name)))?;
        let (name, Text { content, is_guessed }) = (name.into(), text);
        Ok(Self::of(match stated {
            Some(stated) => Origin::Certificate(Some(name), stated),
            None => Origin::File { name, content, is_guessed },
        }))
    }

    /// These maps, whose formulas may use these parameters, given as (name, formula).
    pub fn from_maps<'a>(
        maps: impl IntoIterator<Item = Map>,
        parameters: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Self {
        Self::of(Origin::Code {
            maps: maps.into_iter().map(|map| map.0).collect(),
            parameters: parameters.into_iter().map(|(name, x)| (name.into(), x.into())).collect(),
        })
    }

    /// Gives a parameter another value, as `--set` does.
    pub fn set(mut self, name: &str, formula: &str) -> Self {
        self.0.settings.push((name.into(), formula.into()));
        self
    }

    /// Gives the system a label for people, which its certificates and pictures show.
    pub fn label(self, label: &str) -> Self {
        Self(Recipe { label: Some(label.into()), ..self.0 })
    }

    /// The system, with the parameters as they stand.
    pub fn system(&self) -> Result<System> {
        self.draft()?.system().map_err(|e| self.place(e))
    }

    /// The measure of the certificate that this was read from, if it was.
    ///
    /// ```
    /// use packcert::{Options, Quantity, Source, certify};
    ///
    /// let rough = certify(&"koch".parse()?, &Options::default().quantity(Quantity::Centred).digits(1))?;
    /// let again = Source::from(rough.proved().certificate());
    /// let options = Options::default().quantity(again.quantity().unwrap_or_default()).digits(4);
    /// assert!(again.certify(None, &options)?.proved().lower().starts_with("0.675"));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn quantity(&self) -> Option<Quantity> {
        match &self.0.origin {
            Origin::Certificate(_, stated) => stated.quantity(),
            _ => None,
        }
    }

    /// The parameters and the maps in words, as a theorem lists them.
    pub fn describe(&self) -> Result<String> {
        self.system().map(|system| crate::report::theorem::system_text(&system))
    }

    /// What the user should be told about the reading, such as that the decimals look rounded.
    pub fn notes(&self) -> Result<Vec<String>> {
        let draft = self.draft()?;
        let rounded = rounding::is_rounded(&draft).then_some(ROUNDED);
        Ok(draft
            .note
            .into_iter()
            .chain(rounded)
            .map(String::from)
            .chain(draft.angle_notes())
            .collect())
    }

    /// All of it as text, to send to another process that runs the same version of packcert.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.0).expect("all keys are strings")
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    pub fn from_json(json: &str) -> Result<Self> {
        serde_json::from_str(json).map(Self).map_err(|error| {
            Error::input(format!("not a saved system: {}", printable(&error.to_string())))
        })
    }

    pub(crate) fn draft(&self) -> Result<Draft> {
        let Recipe { origin, label, settings } = &self.0;
        let draft = match origin {
            Origin::Family(family) => read::family(family, settings),
            Origin::File { name, content, is_guessed } => {
                let text = Text { content: content.clone(), is_guessed: *is_guessed };
                read::draft_of_text(name, &text).and_then(|draft| draft.with(settings))
            }
            Origin::Code { maps, parameters } => {
                code::draft(maps, parameters).and_then(|draft| draft.with(settings))
            }
            Origin::Described(description) => stated::described(description, settings),
            Origin::Certificate(_, stated) => stated.draft(settings),
        };
        let draft = draft.map_err(|e| self.place(e))?;
        Ok(Draft { name: label.clone().or(draft.name), ..draft })
    }

    /// The parts of the certificate that this was read from, if it is for these variables and this
    /// measure, and no other parameter has been set.
    pub(crate) fn earlier_parts(&self, names: &[String], quantity: Quantity) -> Vec<FamilyPart> {
        let Origin::Certificate(_, stated) = &self.0.origin else { return Vec::new() };
        let is_alike = self.0.settings.is_empty() && stated.quantity() == Some(quantity);
        let family = stated.family.as_ref().filter(|family| is_alike && family.parameters == names);
        family.map(|family| family.parts.clone()).unwrap_or_default()
    }

    /// The ranges that its certificate was made for, unless a parameter has been set.
    pub(crate) fn earlier_ranges(&self) -> Option<Vec<(String, Extent)>> {
        let Origin::Certificate(_, stated) = &self.0.origin else { return None };
        let family = stated.family.as_ref().filter(|_| self.0.settings.is_empty())?;
        let asked = family.asked.clone().filter(|asked| asked.len() == family.parameters.len())?;
        Some(family.parameters.iter().cloned().zip(asked).collect())
    }

    pub(crate) fn settings(&self) -> &[Setting] {
        &self.0.settings
    }

    pub(crate) fn is_family(&self) -> bool {
        matches!(self.0.origin, Origin::Family(_))
    }

    pub(crate) fn is_labelled(&self) -> bool {
        self.0.label.is_some()
    }

    /// The family or the file, as it was named.
    fn name(&self) -> Option<&str> {
        match &self.0.origin {
            Origin::Family(name) | Origin::File { name, .. } => Some(name),
            Origin::Certificate(name, _) => name.as_deref(),
            _ => None,
        }
    }

    /// What captions call it.
    pub(crate) fn title(&self) -> &str {
        self.0.label.as_deref().or(self.name()).unwrap_or("the system")
    }

    /// Names the family or the file in an error.
    pub(crate) fn place(&self, error: Error) -> Error {
        self.name().map(printable).into_iter().fold(error, Error::at)
    }
}

/// The value of a formula that must be rational. Errors are put at `flag`.
pub fn rational(flag: &str, text: &str) -> Result<rug::Rational> {
    formula::read(text, &[]).and_then(|end| end.rational()).map_err(|e| e.at(flag))
}
