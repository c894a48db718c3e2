//! What a solver accepts as its game.

use std::ops::Deref;

use crate::SequenceForm;

/// A [`SequenceForm`], or anything that dereferences to one, as [`Compiled`](crate::Compiled) does.
///
/// Rust does not apply deref coercion through `?`, so a parameter of type `&SequenceForm` refuses
/// `&compile(&game)?`. One of type `&impl AsForm` takes it.
pub trait AsForm {
    /// The sequence form.
    fn as_form(&self) -> &SequenceForm;
}

impl AsForm for SequenceForm {
    fn as_form(&self) -> &SequenceForm {
        self
    }
}

impl<T: Deref<Target: AsForm> + ?Sized> AsForm for T {
    fn as_form(&self) -> &SequenceForm {
        (**self).as_form()
    }
}
