//! The common slips of syntax, each with its fix. Only text that `ron` rejects comes here.

use serde::de::IgnoredAny;

use super::limits::MAX_NESTING;
use super::literal::number;
use super::problem::{Problem, Span, problem};
use super::tokens::TokenKind::{Mark, Text, Word};
use super::tokens::{Token, comment_length, tokens};
use crate::text::same_name;

pub(super) const EXAMPLE: &str = "(arms: 2, rounds: 1000, gamblers: [Exp3], casinos: [V])";

/// Refuses a whole league that is written in another format.
pub(super) fn check_format(text: &str) -> Result<(), Problem> {
    let mut rest = text.trim_start();
    while rest.starts_with(['#', '/']) {
        let comment = if rest.starts_with("/*") { comment_length(rest) } else { rest.find('\n') };
        rest = rest[comment.unwrap_or(rest.len())..].trim_start();
    }
    let Some(line) = rest.lines().next().map(str::trim_end) else { return Ok(()) };
    let key = line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '"');
    let format = match (line.as_bytes()[0], key.trim_start().chars().next()) {
        (b'{', _) => "JSON",
        (b'[', _) | (_, Some('=')) => "TOML",
        (b'-', _) => "YAML",
        (_, Some(':')) => "YAML, or RON without its outer parentheses",
        _ => return Ok(()),
    };
    let start = line.as_ptr().addr() - text.as_ptr().addr();
    let cause = format!("a league file is written in RON, and this looks like {format}");
    problem(&(start..start + line.len()), cause, format!("write it like {EXAMPLE}"))
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn is_valid(word: &str) -> bool {
    is_name(word) || number(word).is_some() || ron::from_str::<IgnoredAny>(word).is_ok()
}

pub(super) fn too_deep<T>(bracket: &Span) -> Result<T, Problem> {
    let cause = format!("brackets nest deeper than the limit of {MAX_NESTING}");
    problem(bracket, cause, "flatten the value")
}

/// Finds the slip in a text that `ron` rejects, if it is a common one.
pub(super) fn check(text: &str) -> Result<(), Problem> {
    let tokens = &tokens(text)?;
    if tokens.is_empty() {
        return problem(&(0..0), "there is nothing here", format!("write {EXAMPLE}"));
    }
    let mut open: Vec<(char, &Span)> = Vec::new();
    for (i, Token { kind, span }) in tokens.iter().enumerate() {
        let word = &text[span.clone()];
        let before = i.checked_sub(1).map(|i| tokens[i].kind);
        match *kind {
            Mark(bracket @ ('(' | '[' | '{')) => {
                open.push((bracket, span));
                if open.len() > MAX_NESTING {
                    return too_deep(span);
                }
            }
            Mark(bracket @ (')' | ']' | '}')) => match open.pop().map(|(b, _)| closer(b)) {
                Some(expected) if expected == bracket => {}
                Some(expected) => {
                    let fix = format!("close the open bracket with `{expected}` first");
                    return problem(span, format!("expected `{expected}`"), fix);
                }
                None => {
                    return problem(span, format!("`{bracket}` closes nothing"), "remove it");
                }
            },
            Mark(':') if before == Some(Text) && matches!(open.last(), Some(('(', _))) => {
                let name = &tokens[i - 1].span;
                return problem(name, "a field's name takes no quotes", "remove them");
            }
            Mark(',' | ':') => {}
            Mark('^' | '*' | '/') => return unquoted(text, tokens, i),
            Mark(mark) => return stray(mark, span),
            Word if !is_valid(word) => {
                let joined = word.replace(['.', '-'], "");
                if !is_name(&joined) || joined.len() <= 3 || takes_text(text, &tokens[..i]) {
                    return unquoted(text, tokens, i);
                }
                let fix = match word.starts_with(char::is_uppercase) {
                    true => format!("write `{joined}`"),
                    false if word.contains('.') => format!("write \"{word}\""),
                    false => {
                        format!("write `{}`, or quote it if it is text", word.replace('-', "_"))
                    }
                };
                let cause = format!("`{word}` is not a name: names have no dots or hyphens");
                return problem(span, cause, fix);
            }
            Word | Text => {
                if let Some(Word | Text | Mark(')' | ']' | '}')) = before {
                    let fix =
                        "put a comma between values, `:` after a field, and quotes around text";
                    return problem(span, "expected `,` before this", fix);
                }
            }
        }
    }
    match open.pop() {
        Some((bracket, span)) => {
            let fix = format!("add the missing `{}`", closer(bracket));
            problem(span, format!("this `{bracket}` is never closed"), fix)
        }
        None => Ok(()),
    }
}

/// Whether what follows these tokens is a file's or a column's name.
fn takes_text(text: &str, before: &[Token]) -> bool {
    let colon = before.iter().rposition(|token| token.kind == Mark(':'));
    let Some([field, _, value @ ..]) = colon.map(|colon| &before[colon.saturating_sub(1)..]) else {
        return false;
    };
    let has = |mark| value.iter().any(|token| token.kind == Mark(mark));
    let is_inside = !has(']') && !has(')') && (has('[') || !has(','));
    is_inside && ["path", "columns"].iter().any(|own| same_name(own, &text[field.span.clone()]))
}

fn closer(bracket: char) -> char {
    match bracket {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

fn stray(mark: char, span: &Span) -> Result<(), Problem> {
    let (cause, fix) = match mark {
        '=' => ("a field takes `:`, not `=`".into(), "write it like `gamma: 0.1`"),
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            ("curly quotes do not make a string".into(), "use straight quotes: \"")
        }
        '\'' => ("single quotes do not make a string".into(), "use double quotes: \""),
        '#' => ("`#` does not start a comment".into(), "start a comment with //"),
        ';' => ("unexpected `;`".into(), "separate values with commas"),
        _ => (format!("unexpected character {mark:?}"), "remove it, or put it in quotes"),
    };
    problem(span, cause, fix)
}

/// Points at the whole value that holds token `at`.
fn unquoted(text: &str, tokens: &[Token], at: usize) -> Result<(), Problem> {
    let opens = |token: &Token| matches!(token.kind, Mark(':' | '['));
    let first = tokens[..at].iter().rposition(opens).map_or(0, |opener| opener + 1);
    let (mut first, mut last, mut depth) = (first, at, 0);
    for (i, token) in tokens.iter().enumerate().skip(first) {
        match token.kind {
            Mark('(') => depth += 1,
            Mark(',') if depth <= 0 && i < at => first = i + 1,
            Mark(',' | ')' | ']' | '}') if depth <= 0 && i > at => break,
            Mark(')') => depth -= 1,
            _ => {}
        }
        last = i.max(at);
    }
    let span = tokens[first].span.start..tokens[last].span.end;
    let fix = format!("write \"{}\"", &text[span.clone()]);
    problem(&span, "a formula or a path needs quotes", fix)
}
