use std::io;
use std::path::PathBuf;

use formats::FormatError;

/// Why a figure, a table or the page could not be made.
#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    #[error(transparent)]
    Write(#[from] FormatError),
    #[error("{}: {cause}\n  the report needs to write there; copy the folder to a place of your own", path.display())]
    Folder { path: PathBuf, cause: io::Error },
    #[error("{}: the name does not say what kind of picture to draw\n  end it in .svg, .png or .pdf", .0.display())]
    UnknownFormat(PathBuf),
    #[error("{}: the name does not say what kind of chart to draw\n  end it in .html, .svg, .png or .pdf", .0.display())]
    UnknownChart(PathBuf),
    #[error("{}: this build cannot draw PDF\n  end the name in .svg or .png, or build with `--features pdf`", .0.display())]
    NoPdf(PathBuf),
    #[error("the labels give {0} and {1} one name\n  label them differently")]
    Namesakes(String, String),
    #[error("cannot draw the figure: {0}")]
    Draw(String),
}

impl ReportError {
    pub(super) fn draw(cause: impl ToString) -> Self {
        Self::Draw(cause.to_string())
    }
}
