//! Where the words, strings and punctuation are, for explaining a text that `ron` rejects.

use super::problem::{Problem, Span, problem};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TokenKind {
    /// A name or a number, or a mangled one.
    Word,
    Text,
    Mark(char),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: TokenKind,
    pub(super) span: Span,
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '+' | '-')
}

fn is_space(c: char) -> bool {
    c.is_ascii_whitespace() || "\u{b}\u{85}\u{200e}\u{200f}\u{2028}\u{2029}".contains(c)
}

/// Everything but white space, comments and `#![enable(..)]` lines.
pub(super) fn tokens(text: &str) -> Result<Vec<Token>, Problem> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let unclosed = |what: &str, end: &str| {
            problem(
                &(at..at + 1),
                format!("this {what} never ends"),
                format!("close it with {end}"),
            )
        };
        let (kind, length) = if is_space(first) {
            (None, first.len_utf8())
        } else if rest.starts_with("//") {
            (None, rest.find('\n').unwrap_or(rest.len()))
        } else if rest.starts_with("#![") {
            (None, rest.find(']').map_or(rest.len(), |end| end + 1))
        } else if rest.starts_with("/*") {
            (None, comment_length(rest).map_or_else(|| unclosed("comment", "*/"), Ok)?)
        } else if let Some(length) = string_length(rest) {
            (Some(TokenKind::Text), length.map_or_else(|| unclosed("string", "a quote"), Ok)?)
        } else if let Some(length) = char_length(rest) {
            (Some(TokenKind::Text), length)
        } else if in_word(first) {
            let name = rest.strip_prefix("r#").unwrap_or(rest);
            (Some(TokenKind::Word), rest.len() - name.trim_start_matches(in_word).len())
        } else {
            (Some(TokenKind::Mark(first)), first.len_utf8())
        };
        tokens.extend(kind.map(|kind| Token { kind, span: at..at + length }));
        at += length;
    }
    Ok(tokens)
}

/// Block comments nest.
pub(super) fn comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match rest.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn char_length(rest: &str) -> Option<usize> {
    rest.strip_prefix('\'')?;
    let mut ends = rest.char_indices().take(12).filter(|&(_, c)| c == '\'').map(|(at, _)| at + 1);
    ends.find(|&end| ron::from_str::<char>(&rest[..end]).is_ok())
}

/// `None` if no string starts here, and `Some(None)` if it never ends.
fn string_length(rest: &str) -> Option<Option<usize>> {
    if let Some(raw) = rest.strip_prefix('r') {
        let body = raw.trim_start_matches('#').strip_prefix('"')?;
        let closer = format!("\"{}", &raw[..raw.len() - body.len() - 1]);
        return Some(body.find(&closer).map(|end| rest.len() - body.len() + end + closer.len()));
    }
    let mut escaped = false;
    let end = rest.strip_prefix('"')?.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    // A string that runs over lines and stops where no value could has lost its own quote.
    let is_whole = |&length: &usize| {
        !rest[..length].contains('\n')
            || rest[length..].trim_start().chars().next().is_none_or(|c| ",:)]}/".contains(c))
    };
    Some(end.map(|end| end + 2).filter(is_whole))
}
