//! Files that survive a crash, and that two runs cannot write at once.

mod claim;
mod destination;
mod exclusive;
mod replace;

#[doc(hidden)]
pub use destination::{folder_of, is_standard_output, is_stream};
#[doc(hidden)]
pub use exclusive::ExclusiveFile;
pub use replace::replace_file;
