//! A short cut for the lines of a step, as most programs write them: no escapes, no unknown fields,
//! and at most a space after each colon and comma. Any other line is left to `serde_json`.

#[derive(Default)]
pub(super) struct Plain<'a> {
    pub(super) event: Option<&'a [u8]>,
    pub(super) person: Option<usize>,
    pub(super) object: Option<usize>,
    pub(super) runner_up: Option<usize>,
    pub(super) direction: Option<&'a [u8]>,
    /// Without its quotes, if it has any.
    pub(super) value: Option<&'a str>,
}

impl<'a> Plain<'a> {
    #[inline]
    pub(super) fn of(line: &'a str) -> Option<Self> {
        let (mut plain, mut rest) = (Self::default(), line.as_bytes().strip_prefix(b"{")?);
        loop {
            rest = match rest.get(1)? {
                b'e' => field(&mut plain.event, string(after(rest, b"\"event\":")?))?,
                b'p' => field(&mut plain.person, index(after(rest, b"\"person\":")?))?,
                b'o' => field(&mut plain.object, index(after(rest, b"\"object\":")?))?,
                b'r' => field(&mut plain.runner_up, index(after(rest, b"\"runner_up\":")?))?,
                b'd' => field(&mut plain.direction, string(after(rest, b"\"direction\":")?))?,
                _ => {
                    let text = after(rest, b"\"value\":")?;
                    let (value, rest) = string(text).or_else(|| number(text))?;
                    let start = line.len() - text.len() + usize::from(text[0] == b'"');
                    field(&mut plain.value, Some((line.get(start..start + value.len())?, rest)))?
                }
            };
            if rest == b"}" {
                return Some(plain);
            }
            rest = after(rest, b",")?;
        }
    }
}

/// Something read from the start of a text, and the text after it.
type Read<'a, T> = Option<(T, &'a [u8])>;

/// Fills a field that must be empty.
#[inline]
fn field<'a, T>(slot: &mut Option<T>, read: Read<'a, T>) -> Option<&'a [u8]> {
    let (value, rest) = read?;
    slot.replace(value).is_none().then_some(rest)
}

#[inline]
fn after<'a, const N: usize>(text: &'a [u8], start: &[u8; N]) -> Option<&'a [u8]> {
    let (_, rest) = text.split_first_chunk().filter(|(first, _)| *first == start)?;
    Some(if let [b' ', rest @ ..] = rest { rest } else { rest })
}

#[inline]
fn string(text: &[u8]) -> Read<'_, &[u8]> {
    let [b'"', inner @ ..] = text else { return None };
    let end = inner.iter().position(|&byte| byte <= b'"' || byte == b'\\')?;
    (inner[end] == b'"').then(|| (&inner[..end], &inner[end + 1..]))
}

/// Nine digits at most, so that it fits.
#[inline]
fn index(text: &[u8]) -> Read<'_, usize> {
    let (mut value, mut length) = (0, 0);
    while let Some(digit @ b'0'..=b'9') = text.get(length).filter(|_| length < 9) {
        (value, length) = (value * 10 + usize::from(digit - b'0'), length + 1);
    }
    (length == 1 || (length > 1 && text[0] != b'0')).then(|| (value, &text[length..]))
}

/// A number as JSON spells it.
fn number(text: &[u8]) -> Read<'_, &[u8]> {
    let digits = |from: usize| {
        Some(from + text[from..].iter().position(|byte| !byte.is_ascii_digit()).filter(|&count| count > 0)?)
    };
    let start = usize::from(text.first() == Some(&b'-'));
    let mut end = digits(start).filter(|&end| end == start + 1 || text[start] != b'0')?;
    if text[end] == b'.' {
        end = digits(end + 1)?;
    }
    if matches!(text[end], b'e' | b'E') {
        end = digits(end + 1 + usize::from(matches!(text.get(end + 1), Some(b'-' | b'+'))))?;
    }
    Some(text.split_at(end))
}
