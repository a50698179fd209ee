//! What every page shares: the document around its body, the style sheet, and escaping.

/// A whole document that loads nothing and runs nothing. `title` is text, and `body` is markup.
///
/// `page.css` has the classes: `section` is a card, `badge` takes a tone (`good`, `open`, `warn`, `bad`), and a
/// table fits a phone inside a `scroll`, or as `stacked` with a `data-label` on its cells.
pub(crate) fn page(title: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n",
        escape(title),
        include_str!("page.css"),
    )
}

/// `text` as the content of an element or a quoted attribute. Characters that hide or reorder text are spelled out.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{61c}' | '\u{200e}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' => escaped.push('\n'),
            _ if character.is_control() || reorders => escaped.extend(character.escape_default()),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_control_characters_become_text() {
        assert_eq!(
            escape("<a b=\"c\" d='é'>&\x1b\u{202e}"),
            "&lt;a b=&quot;c&quot; d=&#39;é&#39;&gt;&amp;\\u{1b}\\u{202e}"
        );
        assert!(page("</title>", "").contains("<title>&lt;/title&gt;</title>"));
    }
}
