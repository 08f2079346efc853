//! Keeping the best bounds so far in a file, so that a run that is killed leaves them.

use super::{Outcome, destination::Destination, save};
use crate::check::Proved;
use crate::error::Result;
use crate::read::Claim;
use crate::search::Options;
use std::{path::Path, sync::Arc};

impl Options {
    /// Once a search for bounds has lasted some seconds, this file holds the certificate of the best
    /// bounds checked so far. That adds at most a quarter to the time, and does not change the
    /// result, which is for the caller to save. It fails if the path cannot be written.
    ///
    /// ```
    /// use packcert::{Options, Source};
    ///
    /// # let directory = tempfile::tempdir().unwrap();
    /// # let path = directory.path().join("koch.json");
    /// let options = Options::default().digits(3).checkpoint(&path)?;
    /// Source::read("koch")?.certify(None, &options)?.save(&path)?;
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn checkpoint(self, path: impl AsRef<Path>) -> Result<Self> {
        Ok(self.keeping_in(Some(&Destination::file(path.as_ref())?)))
    }

    /// A pipe or a device can take only one certificate, and so gets only the last.
    pub(crate) fn keeping_in(self, destination: Option<&Destination>) -> Self {
        let Some(file) = destination.filter(|x| x.is_replaceable()).cloned() else { return self };
        // A failure to write is reported when the last certificate meets it too.
        let keep = move |proved: Proved| drop(save::interim(&proved, &file));
        Self { keep: Some(Arc::new(keep)), ..self }
    }

    /// The same options, whose kept certificates also hold the verdict on the claim.
    pub(super) fn keeping_claim(&self, claim: Option<&Claim>) -> Self {
        let Some((keep, claim)) = self.keep.clone().zip(claim.cloned()) else {
            return self.clone();
        };
        let keep = move |proved: Proved| {
            keep(Outcome::new(proved.clone(), Some(&claim)).map_or(proved, |judged| judged.proved));
        };
        Self { keep: Some(Arc::new(keep)), ..self.clone() }
    }
}
