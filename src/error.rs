//! What can go wrong, and whose fault it is.

use std::fmt;
use std::path::Path;

/// Whether the input or the run is at fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, flag or value is wrong. The command line exits with status 2.
    Input,
    /// The input is sound, but the run or a check failed. The command line exits with status 1.
    Run,
}

/// A failure, with a message that names the place and the cure.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Whether the input or the run is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into() }
    }

    pub(crate) fn run(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Run, message: message.into() }
    }

    /// With a further line.
    pub(crate) fn and(self, more: impl fmt::Display) -> Self {
        Self { message: format!("{}\n{more}", self.message), ..self }
    }

    pub(crate) fn reading(path: &Path, cause: impl fmt::Display) -> Self {
        Self::input(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn writing(path: &Path, cause: impl fmt::Display) -> Self {
        Self::run(format!(
            "cannot write {}: {cause}; check the disk's free space and the folder's permissions",
            path.display()
        ))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A fault at a scenario key such as `crowd.0.speed`. The scenario's source turns the key into a line.
#[derive(Debug, Clone)]
pub(crate) struct Fault {
    pub key: String,
    pub message: String,
}

impl Fault {
    pub fn at(key: impl Into<String>, message: impl Into<String>) -> Self {
        Self { key: key.into(), message: message.into() }
    }

    /// Fails unless `value` lies in `allowed`, which also rules out NaN.
    pub fn unless_within<T: PartialOrd + fmt::Display>(
        key: impl fmt::Display,
        value: T,
        allowed: std::ops::RangeInclusive<T>,
    ) -> Result<(), Self> {
        if allowed.contains(&value) {
            return Ok(());
        }
        let (low, high) = allowed.into_inner();
        Err(Self::at(key.to_string(), format!("{value} is not allowed; give a number from {low} to {high}")))
    }
}

/// For a fault that no line of a file has caused.
impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::input(format!("{}: {}", fault.key, fault.message))
    }
}
