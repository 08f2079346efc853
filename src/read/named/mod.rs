//! The well-known sets, by name. Each is only a way to write down its maps.

use super::files::toml_file;
use super::{Draft, Setting, family};
use crate::error::{Error, Result, refuse};
use crate::text::quote;

/// A well-known set. Its [`name`](Self::name) is accepted wherever a system is.
#[derive(Clone, Copy, Debug)]
pub struct NamedSet {
    name: &'static str,
    title: &'static str,
    normalisation: &'static str,
    /// Other names for it. Those of FractalIntegrals.jl are among them.
    aliases: &'static [&'static str],
    maps: Maps,
}

#[derive(Clone, Copy, Debug)]
enum Maps {
    /// A member of a family.
    Family(&'static str),
    /// The text of a system file, and the parameters in it that the user may set.
    File(&'static str, &'static [&'static str]),
}

/// The well-known sets, as `packcert list` shows them.
///
/// ```
/// use packcert::{System, named_sets};
///
/// let set = named_sets().iter().find(|set| set.name() == "sierpinski").unwrap();
/// assert!(set.name().parse::<System>()?.is_same_as(&"gasket:r=1/2".parse()?));
/// assert!((set.dimension() - 3f64.log2()).abs() < 1e-12);
/// # Ok::<(), packcert::Error>(())
/// ```
pub fn named_sets() -> &'static [NamedSet] {
    SETS
}

const CURVE: &str = "from (0, 0) to (1, 0)";
const SQUARE: &str = "in the unit square";

#[rustfmt::skip]
const SETS: &[NamedSet] = &[
    set("cantorset", "Middle-third Cantor set", "in [0, 1]", &["middle-thirds"], Maps::Family("cantor:r=1/3")),
    set("dust", "Cantor dust", SQUARE, &["cantor-dust"], Maps::Family("corners:r=1/3")),
    set("sierpinski", "Sierpinski gasket", "in a triangle of side 1", &["sierpinski-gasket", "sierpinski-triangle"], Maps::Family("gasket:r=1/2")),
    set("carpet", "Sierpinski carpet", SQUARE, &["sierpinski-carpet"], Maps::Family("carpet")),
    set("vicsek", "Vicsek set", "the diagonal cross in the unit square", &[], Maps::Family("vicsek")),
    set("pentagasket", "Penta-gasket", "in a pentagon of side 1", &["sierpinski-pentagon"], Maps::Family("polygon:n=5,r=(3-sqrt(5))/2")),
    set("hexaflake", "Hexaflake", "in a hexagon of side 1", &[], Maps::File(include_str!("hexaflake.toml"), &[])),
    set("koch", "Koch curve", CURVE, &["koch-curve"], Maps::Family("koch")),
    set("cesaro", "Cesàro curve", "from (0, 0) to (1, 0), with degrees=80", &["cesaro-curve"], Maps::File(include_str!("cesaro.toml"), &["degrees"])),
    set("minkowski", "Minkowski sausage", CURVE, &["minkowski-sausage"], Maps::File(include_str!("minkowski.toml"), &[])),
    set("gosper-edge", "Edge of the Gosper island", CURVE, &["gosper-boundary"], Maps::File(include_str!("gosper-edge.toml"), &[])),
    set("gosper", "Gosper island", "tiles the plane with centres 1 apart", &["gosper-island", "flowsnake"], Maps::File(include_str!("gosper.toml"), &[])),
    set("snowflake", "Koch snowflake, filled", "grown from a triangle of side 1", &["koch-snowflake", "koch-flake"], Maps::File(include_str!("snowflake.toml"), &[])),
    set("heighway", "Heighway dragon", CURVE, &["dragon", "heighway-dragon"], Maps::File(include_str!("heighway.toml"), &[])),
    set("twindragon", "Twindragon", "tiles the plane by whole shifts", &[], Maps::File(include_str!("twindragon.toml"), &[])),
    set("terdragon", "Terdragon", CURVE, &[], Maps::File(include_str!("terdragon.toml"), &[])),
    set("levy", "Lévy dragon", CURVE, &["levy-dragon", "levy-curve"], Maps::File(include_str!("levy.toml"), &[])),
    set("fudgeflake", "Fudgeflake", "tiles the plane with centres 1 apart", &[], Maps::File(include_str!("fudgeflake.toml"), &[])),
    set("tetrahedron", "Sierpinski tetrahedron", "in a tetrahedron of edge 1", &["sierpinski-tetrahedron", "tetrix"], Maps::Family("simplex:n=3,r=1/2")),
    set("menger", "Menger sponge", "in the unit cube", &["menger-sponge", "sponge"], Maps::File(include_str!("menger.toml"), &[])),
];

const fn set(
    name: &'static str,
    title: &'static str,
    normalisation: &'static str,
    aliases: &'static [&'static str],
    maps: Maps,
) -> NamedSet {
    NamedSet { name, title, normalisation, aliases, maps }
}

impl NamedSet {
    /// What to call it in a command or a call.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What people call it.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// Its size and place, in words. A measure grows as the size to the power s.
    pub fn normalisation(&self) -> &'static str {
        self.normalisation
    }

    /// Other names that are accepted for it.
    pub fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// The member of a family that it is, if that has another name.
    pub(crate) fn member(&self) -> Option<&'static str> {
        match self.maps {
            Maps::Family(member) if member != self.name => Some(member),
            _ => None,
        }
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.iter().copied())
    }

    /// Its maps. Once a parameter is set it is another set, and its label says which.
    pub(crate) fn draft(&self, settings: &[Setting]) -> Result<Draft> {
        let (text, keys) = match self.maps {
            Maps::File(text, keys) => (text, keys),
            Maps::Family(member) => {
                let draft = Draft::from(family::parse(member, settings)?);
                let name = if settings.is_empty() { Some(self.name.into()) } else { draft.name };
                return Ok(Draft { name, ..draft });
            }
        };
        for (name, _) in settings {
            family::key(self.name, keys, name)?;
        }
        let draft = toml_file::parse(&text.into())?.with(settings)?;
        let values = keys.iter().map(|key| format!(":{key}={}", draft.parameters[*key]));
        Ok(Draft { name: Some(self.name.to_string() + &String::from_iter(values)), ..draft })
    }
}

/// A name without what people write in many ways: case, accents, hyphens and spaces.
fn plain(name: &str) -> String {
    let letter = |c: char| match c {
        '-' | '_' | ' ' => None,
        'à' => Some('a'),
        'é' => Some('e'),
        'ń' => Some('n'),
        c => Some(c),
    };
    name.to_lowercase().chars().filter_map(letter).take(60).collect()
}

pub fn find(name: &str) -> Option<&'static NamedSet> {
    let name = plain(name);
    SETS.iter().find(|set| set.names().any(|other| plain(other) == name))
}

/// Reads `menger`, or `cesaro:degrees=45`. The `settings` override the parameters after the colon.
pub fn parse(set: &NamedSet, parameters: &str, settings: &[Setting]) -> Result<Draft> {
    let mut given: Vec<Setting> = Vec::new();
    for part in family::parts(parameters) {
        let Some((name, value)) = part.split_once('=') else {
            return Err(family::not_an_assignment(part, !given.is_empty()));
        };
        let name = name.trim().to_lowercase();
        if given.iter().any(|(other, _)| *other == name) {
            refuse!("the parameter {} is given twice", quote(&name));
        }
        given.push((name, value.into()));
    }
    set.draft(&[&given, settings].concat())
}

/// The error for a word that names no file, set or family. It suggests the near names.
pub fn unknown(name: &str) -> Error {
    const MOST_SUGGESTED: usize = 4;
    let word = plain(name);
    // A few slips are forgiven, and so is a word too many or too few, or another ending.
    let distance = |other: &str| {
        let other = plain(other);
        let slips = strsim::damerau_levenshtein(&word, &other);
        let is_part = word.len() >= 3 && other.contains(&word) || word.contains(&other);
        let begins_alike = word.get(..5).is_some_and(|start| other.starts_with(start));
        (is_part || begins_alike || 3 * slips <= word.chars().count()).then_some(slips)
    };
    let sets =
        SETS.iter().filter_map(|set| Some((set.names().filter_map(distance).min()?, set.name)));
    let families = family::FAMILIES.into_iter().filter(|family| find(family).is_none());
    let families = families.filter_map(|family| Some((distance(family)?, family)));
    let mut near: Vec<_> = families.chain(sets).collect();
    near.sort_by_key(|(slips, _)| *slips);
    let near = Vec::from_iter(near.iter().take(MOST_SUGGESTED).map(|(_, name)| quote(name)));
    let files = ["toml", "json", "ifs", "csv"].map(|ending| format!("{name}.{ending}"));
    let files = files.iter().filter(|file| std::path::Path::new(file).is_file());
    let near = Vec::from_iter(files.map(|file| quote(file)).chain(near));
    let hint = match near.is_empty() {
        true => String::new(),
        false => format!("did you mean {}? ", near.join(" or ")),
    };
    Error::input(format!(
        "no such file, and an unknown family {}; {hint}`packcert list` shows the named sets and the families",
        quote(name)
    ))
}
