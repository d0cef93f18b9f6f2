use std::fmt;

/// Why a file cannot be read or written: the place, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError {
    file: String,
    line: Option<usize>,
    cause: String,
    remedy: String,
}

pub(super) type Result<T, E = FormatError> = std::result::Result<T, E>;

pub(super) fn refuse<T>(cause: impl Into<String>, remedy: impl Into<String>) -> Result<T> {
    Err(FormatError::new(cause, remedy))
}

impl FormatError {
    #[doc(hidden)]
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: String::new(), line: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// Names the line, unless one is named already.
    #[doc(hidden)]
    pub fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    #[doc(hidden)]
    pub fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: file.to_string(), ..self }
    }

    /// The name of the file or of the table.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1, if the cause lies in one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause and the remedy, without the place.
    pub fn message(&self) -> String {
        if self.remedy.is_empty() { self.cause.clone() } else { format!("{}\n  {}", self.cause, self.remedy) }
    }

    /// Puts `subject` before a cause such as "is not a number".
    pub(super) fn about(self, subject: impl fmt::Display) -> Self {
        Self { cause: format!("{subject} {}", self.cause), ..self }
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file)?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.message())
    }
}

impl std::error::Error for FormatError {}
