//! Splits a line into words or spreadsheet fields.

/// Whether a byte only sets cells apart. Quotes and brackets come from CSV and source code.
#[inline]
pub(in crate::models) fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b',' | b';' | b'|' | b'"' | b'\'')
        || matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}')
}

/// The runs between separators, each with its byte offset.
#[inline]
pub(in crate::models) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut end = 0;
    std::iter::from_fn(move || {
        let bytes = text.as_bytes();
        let start = end + bytes[end..].iter().position(|&byte| !is_separator(byte))?;
        let length = bytes[start..].iter().position(|&byte| is_separator(byte));
        end = length.map_or(text.len(), |length| start + length);
        Some((start, &text[start..end]))
    })
}

/// The character that splits this line into fields, if a spreadsheet could have written it.
pub(in crate::models) fn delimiter(text: &str) -> Option<char> {
    [',', ';', '\t', '|'].into_iter().find(|&delimiter| text.contains(delimiter))
}

/// The trimmed fields between delimiters, empty ones included, each with its byte offset.
pub(in crate::models) fn fields(
    text: &str,
    delimiter: char,
) -> impl Iterator<Item = (usize, &str)> + Clone {
    let is_padding = |character| u8::try_from(character).is_ok_and(is_separator);
    text.split(delimiter).scan(0, move |next, field| {
        let start = std::mem::replace(next, *next + field.len() + 1);
        let rest = field.trim_start_matches(is_padding);
        Some((start + field.len() - rest.len(), rest.trim_end_matches(is_padding)))
    })
}

/// Whether a whole field of a spreadsheet starts here and is an error, such as `#DIV/0!`.
pub(in crate::models) fn is_error_cell(text: &str, hash: usize) -> bool {
    const DELIMITERS: [char; 3] = [',', ';', '\t'];
    let (before, rest) = (&text[..hash], &text[hash + 1..]);
    let field = rest.split(DELIMITERS).next().unwrap_or(rest);
    let is_delimited = before.ends_with(DELIMITERS) || (hash == 0 && field.len() < rest.len());
    is_delimited
        && field.contains(['!', '?', '/'])
        && field.contains(char::is_uppercase)
        && !field.contains(|character: char| character.is_lowercase() || character == ' ')
}

/// The value of a run of digits. It saturates, so that a huge number fails a range check.
#[inline]
pub(in crate::models) fn integer(word: &str) -> Option<usize> {
    let push = |value: usize, byte: u8| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add((byte - b'0').into()))
    };
    word.bytes().try_fold(0, push).filter(|_| !word.is_empty())
}

/// Input as it may appear in a message: short, and with no control characters.
pub(in crate::models) fn quoted(word: &str) -> String {
    let shown: String = word.chars().take(24).collect();
    format!("`{}{}`", shown.escape_debug(), if shown.len() < word.len() { "..." } else { "" })
}
