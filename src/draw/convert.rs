//! Pictures as PDF and PNG, converted from their SVG.

use crate::error::{Error, Result, refuse};
use crate::text::quote;
use resvg::{tiny_skia, usvg};
use std::{collections::BTreeSet, fmt::Display};

/// A PNG has this many pixels to each of the SVG's, which is enough for print.
const PNG_SCALE: f32 = 3.0;
const PNG_WIDTHS: std::ops::RangeInclusive<u32> = 16..=8000;

fn failed(cause: impl Display) -> Error {
    Error::input(format!("the picture cannot be converted: {cause}"))
}

/// The font is built in, so the text does not depend on those of the machine.
fn tree(svg: &str) -> Result<usvg::Tree> {
    let mut options = usvg::Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_font_data(dejavu::sans_condensed::regular().to_vec());
    fonts.load_font_data(dejavu::sans_condensed::bold().to_vec());
    fonts.set_sans_serif_family("DejaVu Sans");
    usvg::Tree::from_str(svg, &options).map_err(failed)
}

/// Names the characters that the built-in font lacks, if there are any.
pub fn font_warning(svg: &str) -> Result<Option<String>> {
    let lacking = String::from_iter(lacking_in(tree(svg)?.root()));
    Ok((!lacking.is_empty()).then(|| {
        format!("the font of PDF and PNG lacks the characters {}, which are drawn as boxes; write SVG, or change the name", quote(&lacking))
    }))
}

fn lacking_in(group: &usvg::Group) -> BTreeSet<char> {
    let in_node = |node: &usvg::Node| match node {
        usvg::Node::Group(group) => lacking_in(group),
        usvg::Node::Text(text) => {
            let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
            // Glyph 0 of a font is its box for a missing character.
            glyphs.filter(|glyph| glyph.id.0 == 0).flat_map(|glyph| glyph.text.chars()).collect()
        }
        _ => BTreeSet::new(),
    };
    group.children().iter().flat_map(in_node).collect()
}

pub fn pdf(svg: &str) -> Result<Vec<u8>> {
    svg2pdf::to_pdf(&tree(svg)?, Default::default(), Default::default()).map_err(failed)
}

pub fn png(svg: &str, width: Option<u32>) -> Result<Vec<u8>> {
    if width.is_some_and(|width| !PNG_WIDTHS.contains(&width)) {
        refuse!("--width: expected from {} to {} pixels", PNG_WIDTHS.start(), PNG_WIDTHS.end());
    }
    let tree = tree(svg)?;
    let scale = width.map_or(PNG_SCALE, |width| width as f32 / tree.size().width());
    let size =
        tree.size().to_int_size().scale_by(scale).ok_or_else(|| failed("it is too small"))?;
    // Strokes thinner than a pixel come out pale, so a small picture is averaged from a large one.
    let factor = (PNG_SCALE / scale).ceil();
    let blank = |factor: u32| {
        let pixels = tiny_skia::Pixmap::new(size.width() * factor, size.height() * factor);
        pixels.ok_or_else(|| failed("it is too large"))
    };
    let mut large = blank(factor as u32)?;
    large.fill(tiny_skia::Color::WHITE);
    let transform = tiny_skia::Transform::from_scale(scale * factor, scale * factor);
    resvg::render(&tree, transform, &mut large.as_mut());
    let pixels = if factor > 1.0 { averaged(&large, blank(1)?) } else { large };
    pixels.encode_png().map_err(failed)
}

/// Fills `small` with the means of the square blocks of `large`.
fn averaged(large: &tiny_skia::Pixmap, mut small: tiny_skia::Pixmap) -> tiny_skia::Pixmap {
    let (width, factor) = (small.width() as usize, (large.width() / small.width()) as usize);
    let bands = large.data().chunks(4 * width * factor * factor);
    for (row, band) in small.data_mut().chunks_mut(4 * width).zip(bands) {
        for (k, mean) in row.iter_mut().enumerate() {
            let lines = band.chunks(4 * width * factor);
            let block = lines
                .flat_map(|line| line[k / 4 * 4 * factor + k % 4..].iter().step_by(4).take(factor));
            *mean = (block.map(|&x| usize::from(x)).sum::<usize>() / (factor * factor)) as u8;
        }
    }
    small
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::svg::Canvas;

    /// Text for which no font is found is dropped without an error.
    #[test]
    fn the_built_in_font_draws_the_text() {
        let svg = Canvas::new(300.0, "title").finish(0.0, &[], &["3 ≤ P ≈ 4".into()]).svg(false);
        let tree = tree(&svg).unwrap();
        let texts = tree.root().children().iter().filter_map(|node| match node {
            usvg::Node::Text(text) => Some(text),
            _ => None,
        });
        let glyphs = texts.flat_map(|text| text.layouted()).flat_map(|x| &x.positioned_glyphs);
        assert_eq!(glyphs.filter(|glyph| glyph.id.0 != 0).count(), 14);
    }
}
