//! Mistakes that point into a league's text.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::League;
use crate::error::{Error, ErrorKind};
use crate::text::one_line;

pub(super) type Span = Range<usize>;

/// A mistake at a place in the text.
pub(super) type Problem = crate::error::Problem<Span>;

pub(super) fn problem<T>(
    span: &Span,
    cause: impl Into<String>,
    fix: impl Into<String>,
) -> Result<T, Problem> {
    Err(Problem { place: span.clone(), cause: cause.into(), fix: fix.into() })
}

impl League {
    pub(super) fn explain(&self, Problem { place: span, cause, fix }: Problem) -> Error {
        let text = &self.text;
        let start = text.floor_char_boundary(span.start.min(text.trim_end().len()));
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |newline| start + newline);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end.min(start + 200)));
        let snippet = Snippet::source(&text[line_start..line_end])
            .line_start(text[..start].matches('\n').count() + 1)
            .path(one_line(&self.name))
            .annotation(AnnotationKind::Primary.span(start - line_start..end - line_start));
        let short = |text: &str| one_line(&text.chars().take(600).collect::<String>());
        let report = Level::ERROR
            .primary_title(short(&cause))
            .element(snippet)
            .element(Level::HELP.message(short(&fix)));
        let shown = Renderer::plain().term_width(100).render(&[report]);
        Error::new(ErrorKind::Input, shown.strip_prefix("error: ").unwrap_or(&shown))
    }
}
