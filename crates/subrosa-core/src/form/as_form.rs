//! What a solver accepts as its game.

use std::ops::Deref;

use crate::SequenceForm;

/// A [`SequenceForm`], or anything that dereferences to one, as [`Compiled`](crate::Compiled) does.
///
/// Rust does not apply deref coercion through `?`, so a parameter of type `&SequenceForm` refuses
/// `&compile(&game)?`. One of type `&impl AsForm` takes it. The trait is sealed.
pub trait AsForm: sealed::Sealed {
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

mod sealed {
    use super::{AsForm, Deref, SequenceForm};

    pub trait Sealed {}

    impl Sealed for SequenceForm {}

    impl<T: Deref<Target: AsForm> + ?Sized> Sealed for T {}
}
