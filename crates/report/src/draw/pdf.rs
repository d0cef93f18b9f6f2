use svg2pdf::{ConversionOptions, PageOptions, usvg};

use crate::ReportError;

/// SVG has 96 pixels to the inch; saying so keeps the figure's size in points.
const SVG_DPI: f32 = 96.0;

/// A vector PDF with the font embedded.
pub(super) fn render(svg: &str) -> Result<Vec<u8>, ReportError> {
    let mut options = usvg::Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    let tree = usvg::Tree::from_str(svg, &options).map_err(ReportError::draw)?;
    svg2pdf::to_pdf(&tree, ConversionOptions::default(), PageOptions { dpi: SVG_DPI })
        .map_err(ReportError::draw)
}
