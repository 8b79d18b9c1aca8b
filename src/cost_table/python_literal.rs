//! The Python literals of which a `.npy` header is made.
//!
//! NumPy hands the header to Python's own parser. The `py_literal` crate, which the `.npy` crates
//! use, lacks its line breaks, comments and string prefixes, and Python 2's `3L`.

const MAX_NESTING: usize = 32;

#[derive(Debug, PartialEq)]
pub(super) enum Literal {
    Text(String),
    Whole(i64),
    Flag(bool),
    Tuple(Vec<Literal>),
    Dict(Vec<(Literal, Literal)>),
    /// Such as `None`, a float or a list.
    Other,
}

/// The literal at the start of a text.
pub(super) fn parse(text: &str) -> Option<Literal> {
    Parser { rest: text }.literal(0)
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    /// Skips white space, continued lines and comments.
    fn skip(&mut self) {
        loop {
            self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\\');
            let Some(comment) = self.rest.strip_prefix('#') else { return };
            self.rest = comment.trim_start_matches(|c| c != '\n' && c != '\r');
        }
    }

    fn eat(&mut self, mark: char) -> bool {
        self.skip();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn literal(&mut self, depth: usize) -> Option<Literal> {
        if depth > MAX_NESTING {
            return None;
        }
        let item = |parser: &mut Self| parser.literal(depth + 1);
        if self.eat('{') {
            let entry = |parser: &mut Self| {
                let key = item(parser).filter(|_| parser.eat(':'))?;
                Some((key, item(parser)?))
            };
            Some(Literal::Dict(self.items('}', entry)?.0))
        } else if self.eat('[') {
            self.items(']', item).map(|_| Literal::Other)
        } else if self.eat('(') {
            match self.items(')', item)? {
                (mut items, false) if items.len() == 1 => items.pop(),
                (items, _) => Some(Literal::Tuple(items)),
            }
        } else if self.eat('+') {
            item(self)
        } else if self.eat('-') {
            let Literal::Whole(n) = item(self)? else { return Some(Literal::Other) };
            Some(Literal::Whole(-n))
        } else if let Some(mut text) = self.string() {
            // Strings side by side are one.
            text.extend(std::iter::from_fn(|| self.string()));
            Some(Literal::Text(text))
        } else {
            self.word()
        }
    }

    /// The items up to a closing bracket, and whether a comma ends them.
    fn items<T>(
        &mut self,
        closer: char,
        item: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<(Vec<T>, bool)> {
        let (mut items, mut has_comma) = (Vec::new(), true);
        while !self.eat(closer) {
            items.push(item(self).filter(|_| has_comma)?);
            has_comma = self.eat(',');
        }
        Some((items, has_comma))
    }

    fn string(&mut self) -> Option<String> {
        self.skip();
        let is_raw = self.rest.starts_with(['r', 'R']);
        let quoted = self.rest.strip_prefix(['r', 'R', 'u', 'U']).unwrap_or(self.rest);
        let quote = ["'''", "\"\"\"", "'", "\""].into_iter().find(|q| quoted.starts_with(q))?;
        let (mut rest, mut text) = (&quoted[quote.len()..], String::new());
        while !rest.starts_with(quote) {
            let (mut next, mut length) = rest.chars().next().map(|c| (Some(c), c.len_utf8()))?;
            if next == Some('\\') && !is_raw {
                (next, length) = escape(rest)?;
            }
            text.extend(next);
            rest = &rest[length..];
        }
        self.rest = &rest[quote.len()..];
        Some(text)
    }

    fn word(&mut self) -> Option<Literal> {
        let rest = self.rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_.".contains(c));
        let word = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        match word {
            "" => None,
            "True" | "False" => Some(Literal::Flag(word == "True")),
            _ => {
                self.eat('L');
                Some(whole(word).map_or(Literal::Other, Literal::Whole))
            }
        }
    }
}

/// What the escape at the start of a text stands for, and its length.
fn escape(text: &str) -> Option<(Option<char>, usize)> {
    let octal = text.bytes().skip(1).take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
    let (digits, radix) = match text[1..].chars().next()? {
        '\n' => return Some((None, 2)),
        'x' => (2..4, 16),
        'u' => (2..6, 16),
        'U' => (2..10, 16),
        '0'..='7' => (1..1 + octal, 8),
        plain @ ('\\' | '\'' | '"') => return Some((Some(plain), 2)),
        // No key or type has a control character, so these may stay as they are written.
        _ => return Some((Some('\\'), 1)),
    };
    let point = u32::from_str_radix(text.get(digits.clone())?, radix).ok()?;
    Some((Some(char::from_u32(point)?), digits.end))
}

fn whole(word: &str) -> Option<i64> {
    let digits = word.trim_end_matches('L').replace('_', "").to_lowercase();
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (rest, 16),
        Some(("0o", rest)) => (rest, 8),
        Some(("0b", rest)) => (rest, 2),
        _ => (&*digits, 10),
    };
    i64::from_str_radix(digits, radix).ok()
}
