/// What was typed into a search box. A row matches if each word is somewhere in its text, in any case.
pub(crate) struct Search {
    words: Vec<String>,
}

impl Search {
    pub fn new(text: &str) -> Self {
        Self { words: text.split_whitespace().map(str::to_lowercase).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// `text` is not built for an empty search.
    pub fn matches(&self, text: impl FnOnce() -> String) -> bool {
        self.is_empty() || {
            let text = text().to_lowercase();
            self.words.iter().all(|word| text.contains(word))
        }
    }

    /// The words that `text` does not have.
    pub fn without(&self, text: &str) -> Self {
        let text = text.to_lowercase();
        Self { words: self.words.iter().filter(|word| !text.contains(*word)).cloned().collect() }
    }
}
