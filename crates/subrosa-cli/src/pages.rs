//! Where pages are written.

use std::path::Path;

use bytesize::ByteSize;
use serde_json::Value;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{extension, is_standard, output_is_taken, write_output};
use crate::output::{Page, print_json};

/// Refuses a name under which a browser would not open a page.
pub(crate) fn check_name(out: &Path) -> Result<(), Failure> {
    if is_standard(out) || matches!(&*extension(out), "html" | "htm") {
        Ok(())
    } else {
        Err(Failure::refusal("a page's name must end in .html").at(out))
    }
}

/// Writes `page`, and says so. With `--json` that is the object `fields`, with `out` and `bytes`.
pub(crate) fn write(
    context: &Context,
    out: &Path,
    page: &subrosa::explore::Page,
    mut fields: Value,
) -> Result<(), Failure> {
    let html = page.html();
    write_output(out, |file| file.write_all(html.as_bytes()))?;
    if output_is_taken(context.json, Some(out), None)? {
        Ok(())
    } else if context.json {
        fields["out"] = out.to_string_lossy().into();
        fields["bytes"] = html.len().into();
        print_json(&fields)
    } else {
        let size = ByteSize(html.len() as u64);
        let line = format!("Wrote {} ({size}). Open it in a browser.", out.display());
        Page::default().line(line).print()
    }
}
