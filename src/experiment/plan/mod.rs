//! What a sweep is to run.

/// An experiment with every default filled in.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Plan {
    /// A heading for the report.
    pub title: Option<String>,
    /// The seed that every other is derived from.
    pub seed: u64,
}
