//! `packcert plot`.

use super::{arguments, estimate, input, status::Status, terminal::Terminal};
use crate::error::{Error, Result, refuse};
use crate::task::Source;
use crate::task::destination::Destination;
use crate::task::picture_file::Format;
use crate::task::plot::{self, Picture, Plot};
use crate::text::printable;
use std::path::Path;

pub fn run(arguments: &arguments::Plot, terminal: &Terminal) -> Result<Status> {
    let place = |error: Error| error.at(printable(&arguments.source));
    if arguments.level.is_none() && (arguments.gap.gap.is_some() || arguments.gap.paper_gap) {
        refuse!("--gap and --paper-gap go with --level");
    }
    let format = Format::of(&arguments.output)?;
    let destination = Destination::new(&arguments.output, &arguments.source)?;
    terminal.make_way_for(&destination);
    let path = Path::new(&arguments.source);
    // With other parameters, or for the set alone, a certificate gives only its system.
    let shows_proof =
        arguments.set.is_empty() && !arguments.attractor && input::is_certificate(path);
    let (source, system, proved) = if shows_proof {
        let proved = input::verified(path, arguments.work.work_limit).map_err(place)?;
        if arguments.level.is_none()
            && arguments.measure.measure.is_some_and(|x| x != proved.quantity())
        {
            refuse!("--measure: the certificate is about the {}", proved.quantity().title());
        }
        (Source::from(proved.certificate()), proved.system().clone(), Some(proved))
    } else {
        let (source, system) = input::noted(&arguments.source, &arguments.set, terminal)?;
        (source, system, None)
    };
    let quantity = arguments.measure.quantity(&source);
    let plot = match arguments.level {
        Some(level) => Plot::Selected(estimate::levels(level, &arguments.gap)),
        None if arguments.attractor => Plot::Attractor,
        None if arguments.profile => Plot::Profile,
        None => Plot::Ball,
    };
    let options = terminal.options(quantity, arguments.digits, &arguments.limits);
    let picture =
        plot::draw(&system, proved.as_ref(), &arguments.source, &plot, &options).map_err(place)?;
    let picture = if arguments.unit_diameter { picture.unit_diameter()? } else { picture };
    let picture = if arguments.bare { picture.bare() } else { picture };
    let picture = arguments.width.into_iter().fold(picture, Picture::png_width);
    let lacking = format.write(&picture, &destination)?;
    for warning in picture.warning().into_iter().chain(lacking.as_deref()) {
        terminal.note(&format!("warning: {warning}"));
    }
    let mut object = picture.json.clone();
    object["path"] = arguments.output.to_string_lossy().into();
    terminal.report(|| object, || format!("wrote {}\n", destination.shown()))?;
    picture.stopped().map_or(Ok(Status::Done), |reason| {
        Err(Error::limit(format!("the picture shows the ball found so far, because {reason}")))
    })
}
