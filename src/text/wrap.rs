//! Breaking text into lines.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Lines of at most `columns`, broken at spaces where there are any, or else after a `(`.
pub(crate) fn wrap(text: &str, columns: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split(' ') {
        if !line.is_empty() && line.width() + 1 + word.width() > columns {
            lines.push(std::mem::take(&mut line));
        } else if !line.is_empty() {
            line.push(' ');
        }
        for part in word.split_inclusive('(') {
            if line.width() + part.width() > columns && part.width() <= columns {
                lines.push(std::mem::take(&mut line));
            }
            for c in part.chars() {
                if line.width() + c.width().unwrap_or(0) > columns {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(c);
            }
        }
    }
    lines.push(line);
    lines
}

#[cfg(test)]
mod tests {
    use super::wrap;

    #[test]
    fn a_word_is_broken_only_if_it_must_be_and_then_after_a_bracket() {
        assert_eq!(wrap("a HiddenBestArm(gap: 0.2)", 18), ["a", "HiddenBestArm(gap:", "0.2)"]);
        assert_eq!(wrap("HiddenBestArm(gap: 0.2)", 15), ["HiddenBestArm(", "gap: 0.2)"]);
        assert_eq!(wrap("HiddenBestArm(gap: 0.2)", 10), ["HiddenBest", "Arm(gap:", "0.2)"]);
    }
}
