//! What a row of the table is called.

use crate::system::System;

const LONGEST_NAME: usize = 44;

/// The system's own label, with the rational parameters that this does not show. Two systems that
/// would have one label are numbered.
pub fn of(system: &System, is_taken: impl Fn(&str) -> bool) -> String {
    let description = &system.description;
    let name: String = match &description.name {
        Some(name) => name.chars().take(LONGEST_NAME).collect(),
        None => match (description.maps.len(), system.space()) {
            (count, 1) => format!("{count} maps of the line"),
            (count, 2) => format!("{count} maps of the plane"),
            (count, space) => format!("{count} maps of {space}-space"),
        },
    };
    let is_shown = |setting: &str| name.split([':', ',']).any(|part| part.trim() == setting);
    let settings = description.parameters.iter().filter(|(_, value)| value.rational().is_ok());
    let unshown = settings.map(|(key, value)| format!("{key}={value}")).filter(|x| !is_shown(x));
    let label = unshown.fold(name.clone(), |label, setting| format!("{label}, {setting}"));
    let mut numbered = [label.clone()].into_iter().chain((2..).map(|k| format!("{label} ({k})")));
    numbered.find(|label| !is_taken(label)).unwrap_or_default()
}
