//! Sentences for the user about how a scenario was read.

/// They take no part in equality, since two scenarios that give the same run are the same.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    warnings: Vec<String>,
    /// What files and columns were taken for, where nothing is amiss.
    notes: Vec<String>,
}

impl Warnings {
    pub(crate) fn push(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub(crate) fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Takes on what was said of a file, which is named before each sentence.
    pub(crate) fn add_about(&mut self, file: &str, said: &Self) {
        let named = |sentence| format!("{file}: {sentence}");
        self.warnings.extend(said.warnings.iter().map(named));
        self.notes.extend(said.notes.iter().map(named));
    }

    pub fn as_slice(&self) -> &[String] {
        &self.warnings
    }

    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl PartialEq for Warnings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
