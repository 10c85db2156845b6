//! Small pieces of English that messages share.

/// `1 policy`, `2 policies`
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// `1 table`, `2 tables`
pub fn count_of(count: usize, noun: &str) -> String {
    counted(count, noun, &plural(noun))
}

pub fn plural(noun: &str) -> String {
    match noun.strip_suffix('y') {
        Some(stem) => format!("{stem}ies"),
        None if noun.ends_with('s') => format!("{noun}es"),
        None => format!("{noun}s"),
    }
}

/// `words` has spaces between them.
pub fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|one| one == word)
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// `2031-05-06 07:08 UTC`, with seconds only where they are not zero.
pub fn moment(time: jiff::Timestamp) -> String {
    time.strftime(if time.as_second() % 60 == 0 { "%Y-%m-%d %H:%M UTC" } else { "%Y-%m-%d %H:%M:%S UTC" }).to_string()
}

/// `` `a`, `b`, `c` and 2 more ``
pub fn some_of<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    up_to(3, names)
}

/// As [`some_of`], naming `most` before the count.
pub fn up_to<S: AsRef<str>>(most: usize, names: impl IntoIterator<Item = S>) -> String {
    let mut parts: Vec<String> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    if parts.len() > most + 1 {
        let rest = parts.drain(most..).count();
        parts.push(format!("{rest} more"));
    }
    match parts.split_last() {
        Some((last, first)) if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => parts.concat(),
    }
}

/// The nearest of `names`, if one is near enough to be what was meant.
pub fn nearest<S: AsRef<str>>(typed: &str, names: impl IntoIterator<Item = S>) -> Option<S> {
    let (typed, most) = (typed.to_lowercase(), (typed.chars().count() / 3).clamp(1, 3));
    let close = names.into_iter().filter(|name| name.as_ref().len().abs_diff(typed.len()) <= 2 * most);
    let distances = close.map(|name| (strsim::osa_distance(&typed, &name.as_ref().to_lowercase()), name));
    distances.filter(|(distance, _)| *distance <= most).min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}

/// The end of a message, with the [`nearest`] name.
pub fn did_you_mean<S: AsRef<str>>(typed: &str, names: impl IntoIterator<Item = S>) -> Option<String> {
    nearest(typed, names).map(|name| format!("; did you mean `{}`?", name.as_ref()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_lists_end_in_a_count() {
        assert_eq!(some_of(["a"]), "`a`");
        assert_eq!(some_of(["a", "b", "c", "d"]), "`a`, `b`, `c` and `d`");
        assert_eq!(some_of(["a", "b", "c", "d", "e"]), "`a`, `b`, `c` and 2 more");
        assert_eq!([count_of(2, "policy"), count_of(2, "operator class")], ["2 policies", "2 operator classes"]);
    }
}
