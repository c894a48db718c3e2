//! The page that looks back on a game at a real table.

use serde_json::json;
use subrosa_advice::Review;

use super::Page;

const SCRIPTS: &[&str] = &[include_str!("assets/review.js")];

impl Page {
    /// The page of a [`Review`]: each seat's suspicion over time, the turning points and the lies.
    ///
    /// ```
    /// use subrosa_advice::{Model, Review, TableLog};
    /// use subrosa_explore::Page;
    ///
    /// let log = TableLog::parse("avalon \n 2 proposes 2,4 \n approve all \n fails 1")?;
    /// let page = Page::review(&Review::new(&Model::built_in(), &log)?);
    /// assert!(page.html().contains("The mission of 2,4 has 1 fail card"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn review(review: &Review) -> Self {
        Self::of_data(json!({"review": review}), SCRIPTS)
            .title(&review.result)
            .subtitle(&review.game)
    }
}
