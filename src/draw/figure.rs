//! A finished drawing, and its SVG with or without the words around it.

use super::svg::{Canvas, FONT, Mark, escape};

/// The height of a line of the legend or the caption.
const LINE: f64 = 1.25 * FONT;
/// A generous width of a character.
const CHARACTER: f64 = 0.5 * FONT;
/// The left edge of the title, the legend and the caption.
const INDENT: f64 = 14.0;
/// A bare figure starts here, under the place of the title.
const BARE_TOP: f64 = 28.0;

#[derive(Clone, Debug)]
pub struct Figure {
    /// The panels and their axes.
    pub(super) canvas: Canvas,
    /// Where the labels of the last axis end.
    pub(super) bottom: f64,
    pub(super) legend: Vec<(Mark, String)>,
    /// The sentences of the caption.
    pub notes: Vec<String>,
}

impl Figure {
    /// A bare figure has no title, legend or caption.
    pub fn svg(&self, is_bare: bool) -> String {
        let mut canvas = self.canvas.clone();
        let (top, bottom) =
            if is_bare { (BARE_TOP, self.bottom) } else { (0.0, self.add_words(&mut canvas)) };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0}\" height=\"{1:.0}\" viewBox=\"0 {top} {0:.0} {1:.0}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT}\">\n<title>{2}</title>\n<rect y=\"{top}\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n{3}</svg>\n",
            canvas.width,
            bottom - top,
            escape(&canvas.title),
            canvas.body
        )
    }

    /// Returns where they end.
    fn add_words(&self, canvas: &mut Canvas) -> f64 {
        let (room, title) = (canvas.width - 2.0 * INDENT, canvas.title.clone());
        let size = FONT.min(room / (0.6 * title.chars().count().max(1) as f64)).floor();
        canvas.text((INDENT, 28.0), &format!("font-size=\"{size}\" font-weight=\"bold\""), &title);

        let longest = self.legend.iter().map(|(_, meaning)| meaning.chars().count()).max();
        let columns = ((room / (CHARACTER * longest.unwrap_or(0) as f64 + 32.0)) as usize).max(1);
        for (k, (mark, meaning)) in self.legend.iter().enumerate() {
            let x = INDENT + 11.0 + room / columns as f64 * (k % columns) as f64;
            let y = self.bottom + LINE * (1 + k / columns) as f64;
            canvas.mark(*mark, (x, y - 0.3 * FONT));
            canvas.text((x + 18.0, y), "", meaning);
        }
        let mut y = self.bottom + LINE * self.legend.len().div_ceil(columns) as f64 + 6.0;
        for note in &self.notes {
            let note: String = note.chars().take(160).collect();
            for line in wrapped(&note, (room / CHARACTER) as usize) {
                y += LINE;
                canvas.text((INDENT, y), "", &line);
            }
        }
        y + FONT / 2.0
    }
}

/// Lines of at most `most` characters, broken at spaces where there are any.
fn wrapped(text: &str, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        let word = Vec::from_iter(word.chars());
        for piece in word.chunks(most.max(1)) {
            match lines.last_mut().filter(|line| line.chars().count() + piece.len() < most) {
                Some(line) => line.extend([' '].iter().chain(piece)),
                None => lines.push(piece.iter().collect()),
            }
        }
    }
    lines
}
