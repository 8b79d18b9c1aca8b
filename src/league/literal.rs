//! Numbers and strings that `ron` has accepted, in their plain spellings.

/// A number without its type suffix, and in decimal. `None` if the word is no number.
pub(super) fn number(word: &str) -> Option<String> {
    const WHOLE: [&str; 8] = ["u8", "u16", "u32", "u64", "i8", "i16", "i32", "i64"];
    let without = |suffixes: &[&str]| {
        let bare = suffixes.iter().find_map(|suffix| word.strip_suffix(suffix));
        bare.map(|bare| bare.trim_end_matches('_'))
    };
    let whole = without(&WHOLE).unwrap_or(word);
    let unsigned = whole.trim_start_matches(['+', '-']);
    if word.starts_with("b'") {
        return ron::from_str::<u8>(word).ok().map(|byte| byte.to_string());
    }
    if ["0x", "0o", "0b"].iter().any(|prefix| unsigned.starts_with(prefix)) {
        let sign = if whole.starts_with('-') { "-" } else { "" };
        return ron::from_str::<u64>(unsigned).ok().map(|size| format!("{sign}{size}"));
    }
    // 0.1f32 is 0.1 too: the digits are read as they stand, without rounding to the type.
    let plain = without(&["f32", "f64"]).unwrap_or(whole);
    (!plain.starts_with('_') && plain.replace('_', "").parse::<f64>().is_ok()).then(|| plain.into())
}

/// The code point and the length of Python's and JSON's `\u00e9` or `\U0001f3b0`, which RON lacks.
fn foreign_escape(text: &str) -> Option<(u32, usize)> {
    let length = match text.as_bytes() {
        [b'\\', b'u', ..] => 6,
        [b'\\', b'U', ..] => 10,
        _ => return None,
    };
    let digits = text.get(2..length).filter(|hex| hex.bytes().all(|b| b.is_ascii_hexdigit()))?;
    Some((u32::from_str_radix(digits, 16).ok()?, length))
}

/// The text with each foreign escape changed to one of the same length that `ron` accepts.
pub(super) fn mask_escapes(text: &str) -> String {
    let mut masked = text.to_string();
    for (at, _) in text.match_indices('\\') {
        if foreign_escape(&text[at..]).is_some() {
            masked.replace_range(at + 1..at + 2, "t");
        }
    }
    masked
}

/// A quoted string with its foreign escapes written as RON's.
pub(super) fn with_ron_escapes(mut rest: &str) -> String {
    let mut string = String::new();
    while let Some(at) = rest.find('\\') {
        string += &rest[..at];
        rest = &rest[at..];
        let Some((mut point, mut length)) = foreign_escape(rest) else {
            let length = if rest.starts_with("\\\\") { 2 } else { 1 };
            string += &rest[..length];
            rest = &rest[length..];
            continue;
        };
        // JSON writes a character past U+FFFF as two halves.
        if let (0xd800..0xdc00, Some((low @ 0xdc00..0xe000, more))) =
            (point, foreign_escape(&rest[length..]))
        {
            (point, length) = (0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00), length + more);
        }
        string += &format!("\\u{{{point:x}}}");
        rest = &rest[length..];
    }
    string + rest
}
