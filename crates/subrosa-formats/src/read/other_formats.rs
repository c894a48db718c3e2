//! Files that users bring and that have to be converted first.

use super::ReadError;

struct OtherFormat {
    extensions: &'static [&'static str],
    /// How its files begin.
    signatures: &'static [&'static [u8]],
    format: &'static str,
    advice: &'static str,
}

const OTHER_FORMATS: &[OtherFormat] = &[
    OtherFormat {
        extensions: &["gbt"],
        signatures: &[b"<gambit:document"],
        format: "a Gambit workbook (.gbt)",
        advice: "open it in Gambit and use File > Export to write an .efg or .nfg file",
    },
    OtherFormat {
        extensions: &["agg"],
        signatures: &[b"#AGG"],
        format: "an action-graph game (.agg)",
        advice: "Gambit exports it with pygambit.read_agg(\"game.agg\").to_nfg(\"game.nfg\")",
    },
    OtherFormat {
        extensions: &["bagg"],
        signatures: &[b"#BAGG"],
        format: "a Bayesian action-graph game (.bagg)",
        advice: "Gambit exports it with pygambit.read_bagg(\"game.bagg\").to_nfg(\"game.nfg\")",
    },
    OtherFormat {
        extensions: &["xlsx", "xls", "ods", "numbers"],
        signatures: &[b"PK\x03\x04", b"\xd0\xcf\x11\xe0"],
        format: "a spreadsheet's own file or an archive",
        advice: "save the matrix as CSV",
    },
    OtherFormat {
        extensions: &[],
        signatures: &[b"{\"", b"{ \"", b"{\n", b"{\r"],
        format: "JSON, such as a solution or a record",
        advice: "give the game itself, by its name or as an .efg, .nfg or CSV file",
    },
];

/// The error for a file that is in one of these formats, by its first bytes or its extension.
pub(super) fn recognise(bytes: &[u8], extension: &str) -> Option<ReadError> {
    let mut start = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    if start.starts_with(b"<?xml")
        && let Some(end) = start.iter().position(|&byte| byte == b'>')
    {
        start = &start[end + 1..];
    }
    let start = start.trim_ascii_start();
    let begins_so = |other: &&OtherFormat| other.signatures.iter().any(|s| start.starts_with(s));
    let ends_so = |other: &&OtherFormat| other.extensions.contains(&extension);
    let by_content = OTHER_FORMATS.iter().find(begins_so);
    let other = by_content.or_else(|| OTHER_FORMATS.iter().find(ends_so))?;
    Some(ReadError::OtherFormat {
        format: other.format,
        advice: other.advice,
    })
}
