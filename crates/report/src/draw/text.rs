//! The one typeface, and how much room text takes in it.

use std::sync::Once;

use plotters::style::{FontDesc, FontFamily, FontStyle, register_font};

use super::{Colour, INK};

/// Verdana and the usual sans-serif faces are no wider, so a viewer without DejaVu clips nothing.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, Arial, sans-serif";
/// plotters sizes a font by its ascent plus its descent, which for DejaVu Sans is this many ems.
const HEIGHT_IN_EMS: f64 = 1.164;

pub const TITLE: Font = Font::new(7.5);
pub const LABEL: Font = Font::new(6.8);
pub const SMALL: Font = Font::new(6.0);

/// How to set a line of text. It is placed by its vertical middle and, by default, its left end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Font {
    /// In points.
    pub size: f64,
    pub colour: Colour,
    /// The share of the text that lies before its position: 0, ½ or 1.
    pub(super) anchor: f64,
    /// It reads from bottom to top.
    pub(super) upward: bool,
}

impl Font {
    pub const fn new(size: f64) -> Self {
        Self { size, colour: INK, anchor: 0.0, upward: false }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: 0.5, ..self }
    }

    pub const fn right(self) -> Self {
        Self { anchor: 1.0, ..self }
    }

    pub const fn upward(self) -> Self {
        Self { upward: true, ..self }
    }

    pub const fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub fn line_height(self) -> f64 {
        1.35 * self.size
    }

    pub fn width(self, text: &str) -> f64 {
        // plotters measures in whole pixels, so measure large.
        const EM: f64 = 1000.0;
        face(EM).box_size(&printable(text)).map_or(0.0, |(width, _)| f64::from(width) * self.size / EM)
    }

    /// `text`, with its middle left out if it is wider than `room`: names often differ at the end.
    pub fn fit(self, text: &str, room: f64) -> String {
        if self.width(text) <= room {
            return text.into();
        }
        let letters: Vec<char> = text.chars().collect();
        let shortened = |kept: usize| {
            let (head, tail) = (&letters[..kept.div_ceil(2)], &letters[letters.len() - kept / 2..]);
            head.iter().chain(&['…']).chain(tail).collect::<String>()
        };
        let fitting = (0..letters.len()).map(shortened).take_while(|text| self.width(text) <= room);
        fitting.last().unwrap_or_default()
    }

    /// `text` broken at spaces into lines no wider than `room`.
    pub fn wrap(self, text: &str, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ').filter(|word| !word.is_empty()) {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}")) <= room => *line += &format!(" {word}"),
                _ => lines.push(self.fit(word, room)),
            }
        }
        lines
    }
}

/// The typeface at `em` pixels to the em.
pub(super) fn face(em: f64) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        let registered = register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular());
        assert!(registered.is_ok(), "the embedded font is valid");
    });
    FontDesc::new(FontFamily::Name(FAMILY), em * HEIGHT_IN_EMS, FontStyle::Normal)
}

/// Whether the typeface can draw every letter of `text`.
pub fn has_glyphs(text: &str) -> bool {
    use ab_glyph::{Font as _, FontRef};
    let font = FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid");
    printable(text).chars().all(|letter| font.glyph_id(letter).0 != 0)
}

/// XML forbids control characters, even escaped.
pub(super) fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_is_shortened_or_wrapped_to_its_room() {
        let text = "a rather long name of somebody's own algorithm, version 12";
        let short = LABEL.fit(text, 60.0);
        assert!(
            LABEL.width(&short) <= 60.0 && short.starts_with("a rat") && short.ends_with("12"),
            "{short}"
        );
        let lines = LABEL.wrap(text, 60.0);
        assert!(lines.iter().all(|line| LABEL.width(line) <= 60.0));
        assert_eq!(lines.join(" "), text);
    }
}
