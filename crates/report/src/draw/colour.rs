//! The colours of figures.

use std::fmt;

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u8, pub u8, pub u8);

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02X}{:02X}{:02X}", self.0, self.1, self.2)
    }
}

pub const INK: Colour = Colour(26, 26, 26);
pub const GREY: Colour = Colour(110, 110, 110);
pub const FAINT: Colour = Colour(228, 228, 228);
pub const WHITE: Colour = Colour(255, 255, 255);

/// Okabe and Ito's colours, then some of Paul Tol's: both sets are made for colour-blind readers.
pub const PALETTE: [Colour; 13] = [
    Colour(0, 114, 178),
    Colour(213, 94, 0),
    Colour(0, 158, 115),
    Colour(230, 159, 0),
    Colour(204, 121, 167),
    Colour(86, 180, 233),
    Colour(51, 34, 136),
    INK,
    Colour(136, 34, 85),
    Colour(153, 153, 51),
    Colour(140, 86, 45),
    Colour(119, 119, 119),
    Colour(17, 119, 51),
];

/// `colour` thinned with white: a `strength` of 1 leaves it as it is.
pub fn tint(colour: Colour, strength: f64) -> Colour {
    let thin = |channel: u8| (255.0 - (255.0 - f64::from(channel)) * strength).round() as u8;
    Colour(thin(colour.0), thin(colour.1), thin(colour.2))
}

pub(super) fn brightness(Colour(red, green, blue): Colour) -> u32 {
    (30 * u32::from(red) + 59 * u32::from(green) + 11 * u32::from(blue)) / 100
}

/// Squared, with each channel weighted roughly as the eye does.
pub(super) fn distance(a: Colour, b: Colour) -> u32 {
    let apart = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
    3 * apart(a.0, b.0) + 4 * apart(a.1, b.1) + 2 * apart(a.2, b.2)
}
