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

impl FormatError {
    /// What messages call the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line of the fault, counted from 1, if it has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    pub(super) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: String::new(), line: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// Names the line, unless one is named already.
    pub(super) fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(super) fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: file.to_string(), ..self }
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
        write!(f, ": {}\n  {}", self.cause, self.remedy)
    }
}

impl std::error::Error for FormatError {}
