//! Which file a SQLite URL means.

use std::error::Error;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use crate::ConnectError;
use crate::url::decode;

pub(super) struct Location {
    path: PathBuf,
    temporary_folder: Option<PathBuf>,
}

impl Location {
    pub(super) fn parse(address: &str) -> Result<Self, ConnectError> {
        match decode(address.strip_prefix("//").unwrap_or(address)).as_str() {
            "" => Err(ConnectError::new("the URL names no file; write it as sqlite://shop.db")),
            ":memory:" => Self::temporary(),
            // The dot keeps SQLite from reading a name that starts with `file:` as a URI.
            path => Ok(Self { path: Path::new(".").join(path), temporary_folder: None }),
        }
    }

    /// SQLite's own memory databases have no write-ahead log, so their readers would wait for
    /// every transaction. A file without a name does not have that fault.
    fn temporary() -> Result<Self, ConnectError> {
        let name = format!("restwright-{:016x}", RandomState::new().hash_one(()));
        let folder = std::env::temp_dir().join(name);
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(false).create(&folder).map_err(|cause| {
            ConnectError::new(format!(
                "sqlite::memory: cannot create {}: {cause}",
                folder.display()
            ))
        })?;
        Ok(Self { path: folder.join("memory.db"), temporary_folder: Some(folder) })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn is_temporary(&self) -> bool {
        self.temporary_folder.is_some()
    }

    /// Unix allows this while the files are open, so that not even a crash leaves them behind.
    /// Elsewhere it succeeds once they are closed.
    pub(super) fn unlink_if_temporary(&self) {
        drop(self.temporary_folder.as_ref().map(fs::remove_dir_all));
    }

    pub(super) fn cannot_open(&self, cause: &dyn Error) -> ConnectError {
        let path = self.path.display();
        ConnectError::new(if self.path.parent().is_some_and(|folder| !folder.is_dir()) {
            format!("cannot open the SQLite database {path}: its folder does not exist")
        } else {
            format!("cannot open the SQLite database {path}: {cause}")
        })
    }
}
