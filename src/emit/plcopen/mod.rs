//! Structured Text as PLCopen XML, version 2.01 of TC6.
//!
//! The XML is made from the text that `emit::code` writes, so the two hold the same program.
//! Declarations become elements, their comments become documentation, and bodies stay text.

mod declarations;
mod read;
mod tokens;
mod write;

/// # Panics
///
/// On a declaration that [`read`] does not know. Only a template can bring one in, since a model's
/// words stand in identifiers, comments and strings alone.
pub fn project(structured_text: &str, name: &str) -> String {
    write::project(&read::file(structured_text), name)
}

#[cfg(test)]
mod tests {
    use roxmltree::Document;

    const TEXTS: &str = r#"(* It's the opening. *)
FUNCTION Why : STRING[20]
VAR CONSTANT
    (* above *)
    TEXTS : ARRAY[-1..1] OF STRING := [
        'it$'s, (* no *) ]; END_VAR', (* that's one *)
        '$$', '<a> & "b"$N' (* two more *)
    ]; (* beside *)
    (* the next *)
    SHORT : STRING(3) := '';
END_VAR
    (* END_FUNCTION *)
    Why := 'END_FUNCTION';
END_FUNCTION
"#;

    #[test]
    fn strings_and_comments_hide_what_is_in_them() {
        let xml = super::project(TEXTS, "texts");
        let document = Document::parse(&xml).unwrap();
        let named = |tag| document.descendants().filter(move |node| node.has_tag_name(tag));
        let attributes = |tag, name| Vec::from_iter(named(tag).map(|node| node.attribute(name)));
        assert_eq!(
            attributes("simpleValue", "value"),
            ["'it$'s, (* no *) ]; END_VAR'", "'$$'", "'<a> & \"b\"$N'", "''"].map(Some)
        );
        assert_eq!(attributes("string", "length"), [Some("20"), None, Some("3")]);
        assert_eq!(attributes("dimension", "lower"), [Some("-1")]);
        assert_eq!(
            Vec::from_iter(named("p").filter_map(|node| node.text())),
            [
                "above\nthat's one\ntwo more\nbeside",
                "the next",
                "    (* END_FUNCTION *)\n    Why := 'END_FUNCTION';\n"
            ]
        );
    }
}
