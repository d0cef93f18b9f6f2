//! A canvas becomes a file.

use std::path::Path;

use super::{Canvas, png, svg};
use crate::ReportError;
use formats::write_atomically;
use lab::experiment::PictureKind;

/// A kind of picture that this build can draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Png,
    #[cfg(feature = "pdf")]
    Pdf,
}

impl Format {
    pub const ALL: &[Self] = &[
        Self::Svg,
        Self::Png,
        #[cfg(feature = "pdf")]
        Self::Pdf,
    ];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            #[cfg(feature = "pdf")]
            Self::Pdf => "pdf",
        }
    }

    /// `None` if this build cannot draw that kind.
    pub fn of_kind(kind: PictureKind) -> Option<Self> {
        match kind {
            PictureKind::Svg => Some(Self::Svg),
            PictureKind::Png => Some(Self::Png),
            PictureKind::Pdf => Self::ALL.iter().copied().find(|format| format.extension() == "pdf"),
        }
    }

    fn of(path: &Path) -> Result<Self, ReportError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match Self::ALL.iter().find(|format| extension == format.extension()) {
            Some(&format) => Ok(format),
            None if extension == "pdf" => Err(ReportError::NoPdf(path.into())),
            None => Err(ReportError::UnknownFormat(path.into())),
        }
    }
}

/// Refuses, before any work, a name whose extension is no picture that this build can draw.
pub fn check_picture_path(path: &Path) -> Result<(), ReportError> {
    Format::of(path).map(drop)
}

impl Canvas {
    pub fn render(&self, format: Format) -> Result<Vec<u8>, ReportError> {
        match format {
            Format::Svg => svg::render(self).map(String::into_bytes),
            Format::Png => png::render(self),
            #[cfg(feature = "pdf")]
            Format::Pdf => super::pdf::render(&svg::render(self)?),
        }
    }

    /// Writes the kind of picture that the extension of `path` names.
    pub fn save(&self, path: &Path) -> Result<(), ReportError> {
        Ok(write_atomically(path, &self.render(Format::of(path)?)?)?)
    }

    /// Writes `name.svg`, `name.png` and, with the feature `pdf`, `name.pdf` in `folder`.
    pub fn save_all(&self, folder: &Path, name: &str) -> Result<(), ReportError> {
        Format::ALL
            .iter()
            .try_for_each(|format| self.save(&folder.join(format!("{name}.{}", format.extension()))))
    }
}
