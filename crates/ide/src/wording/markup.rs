//! Putting text into an answer so that it stays text.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    PlainText,
}

impl Markup {
    /// What stands between paragraphs. An echo area has few lines, so plain text spends none on it.
    pub(crate) fn gap(self) -> &'static str {
        if self == Markup::Markdown {
            "\n\n"
        } else {
            "\n"
        }
    }

    /// Any text, within a line.
    pub(crate) fn code(self, text: &str) -> String {
        self.verbatim(&one_line(text, usize::MAX))
    }

    /// The same with its spaces kept, for text that has strings in it.
    pub(crate) fn verbatim(self, text: &str) -> String {
        let text = text.replace(|it: char| it.is_control() || it.is_whitespace(), " ");
        if self == Markup::PlainText {
            return text;
        }
        let ticks = backticks_beyond(&text, 1);
        // A backtick at either end would merge with the fence. Markdown strips the spaces again.
        let padding = if text.contains('`') { " " } else { "" };
        format!("{ticks}{padding}{text}{padding}{ticks}")
    }

    /// Any text, with its lines.
    pub(crate) fn block(self, text: &str) -> String {
        let is_unsafe = |character| acts_on_display(character) && !"\n\t".contains(character);
        let text = text.replace(is_unsafe, " ");
        if self == Markup::PlainText {
            return text;
        }
        let fence = backticks_beyond(&text, 3);
        format!("{fence}text\n{text}\n{fence}")
    }

    /// A sentence from the standard table, which may name `list*` or `<`.
    pub(crate) fn prose(self, text: &str) -> String {
        let mut escaped = String::new();
        for character in text.chars() {
            if self == Markup::Markdown && "\\`*_[]<>&~".contains(character) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
        escaped
    }
}

/// Whether a character does something to a display, and is not simply shown: a control character,
/// a line separator, or one that turns the direction of the text around it.
pub fn acts_on_display(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A run of backticks that no run in the text can close.
fn backticks_beyond(text: &str, least: usize) -> String {
    let longest = text
        .split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// The text with each run of blanks and control characters as one space, cut after `length`
/// characters.
pub(crate) fn one_line(text: &str, length: usize) -> String {
    let is_blank = |character: char| character.is_whitespace() || acts_on_display(character);
    let words = text.split(is_blank).filter(|word| !word.is_empty());
    // Lazy, so that an excerpt of a long form does not go through all of it.
    let mut characters = words
        .flat_map(|word| std::iter::once(' ').chain(word.chars()))
        .skip(1);
    let mut line: String = characters.by_ref().take(length).collect();
    if characters.next().is_some() {
        line.push('…');
    }
    line
}
