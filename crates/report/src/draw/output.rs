//! A canvas becomes a file.

use std::path::Path;

use formats::write_atomically;
use lab::PictureKind::{self, Pdf, Png, Svg};

use super::Canvas;
use crate::ReportError;

/// The kinds of picture that this build can draw.
pub const DRAWABLE: &[PictureKind] = if cfg!(feature = "pdf") { &[Svg, Png, Pdf] } else { &[Svg, Png] };

pub fn extension(kind: PictureKind) -> &'static str {
    match kind {
        Svg => "svg",
        Png => "png",
        Pdf => "pdf",
    }
}

/// The kind of picture that `path` names. It is refused if this build cannot draw it.
pub fn check_picture_path(path: &Path) -> Result<PictureKind, ReportError> {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    match DRAWABLE.iter().find(|&&kind| ending == extension(kind)) {
        Some(&kind) => Ok(kind),
        None if ending == "pdf" => Err(ReportError::NoPdf(path.into())),
        None => Err(ReportError::UnknownFormat(path.into())),
    }
}

impl Canvas {
    /// `kind` is one of [`DRAWABLE`].
    pub fn render(&self, kind: PictureKind) -> Result<Vec<u8>, ReportError> {
        match kind {
            Png => Ok(self.png()),
            #[cfg(feature = "pdf")]
            Pdf => self.pdf(),
            _ => Ok(self.svg().into_bytes()),
        }
    }

    /// Writes the kind of picture that the extension of `path` names.
    pub fn save(&self, path: &Path) -> Result<(), ReportError> {
        Ok(write_atomically(path, &self.render(check_picture_path(path)?)?)?)
    }

    /// A vector PDF with the font embedded.
    #[cfg(feature = "pdf")]
    fn pdf(&self) -> Result<Vec<u8>, ReportError> {
        let mut options = svg2pdf::usvg::Options::default();
        options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
        let tree = svg2pdf::usvg::Tree::from_str(&self.svg(), &options).map_err(ReportError::draw)?;
        // SVG has 96 pixels to the inch; saying so keeps the figure's size in points.
        svg2pdf::to_pdf(&tree, Default::default(), svg2pdf::PageOptions { dpi: 96.0 })
            .map_err(ReportError::draw)
    }
}
