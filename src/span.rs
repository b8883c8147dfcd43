//! Places in a source text, and mistakes found at them.

/// A range of bytes in the decoded text of a file, whose lines end in `\n`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The same place, counted from `offset` bytes earlier.
    pub fn shifted(self, offset: usize) -> Span {
        Span::new(self.start + offset, self.end + offset)
    }

    pub fn text(self, source: &str) -> &str {
        source.get(self.start..self.end).unwrap_or_default()
    }
}

/// Why a text that a user wrote cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

impl Mistake {
    pub fn new(span: Span, message: impl Into<String>) -> Mistake {
        Mistake { span, message: message.into(), help: None }
    }

    /// A mistake that lies at no one place.
    pub fn of_whole(message: impl Into<String>) -> Mistake {
        Mistake::new(Span::default(), message)
    }

    /// Turns a place in a part of a text, which starts at `offset`, into a place in all of it.
    pub fn shifted(self, offset: usize) -> Mistake {
        Mistake { span: self.span.shifted(offset), ..self }
    }

    pub fn with_help(self, help: impl Into<String>) -> Mistake {
        Mistake { help: Some(help.into()), ..self }
    }
}
