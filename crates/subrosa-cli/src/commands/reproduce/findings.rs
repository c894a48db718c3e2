//! Our results beside the published ones, and the verdict on each.

use std::fmt::Display;

use serde_json::{Value, json};
use subrosa::Rational;
use subrosa::arena::Rate;

use crate::output::{Page, row};

/// The standard errors in half of a 95% interval.
pub(super) const USUAL: f64 = 1.96;
/// The standard errors by which a rate that should match may be off. Chance alone exceeds that
/// once in 16,000 times.
pub(super) const ALLOWED: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Matches,
    Fails,
    /// It need not match, for this reason, and does not.
    Differs(&'static str),
    /// It need not match, and this run cannot tell the two apart.
    Near(&'static str),
    /// We have no published figure.
    New,
}

impl Verdict {
    fn word(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::Fails => "fails",
            Self::Differs(_) => "differs",
            Self::Near(_) => "near",
            Self::New => "new",
        }
    }

    fn reason(self) -> Option<&'static str> {
        if let Self::Differs(reason) | Self::Near(reason) = self {
            Some(reason)
        } else {
            None
        }
    }
}

struct Finding {
    result: String,
    published: String,
    ours: String,
    verdict: Verdict,
}

/// A rate from a paper.
#[derive(Clone, Copy)]
pub(super) struct Published {
    rate: f64,
    standard_error: f64,
}

impl Published {
    pub(super) fn new(rate: f64, standard_error: f64) -> Self {
        Self {
            rate,
            standard_error,
        }
    }

    /// A rate whose standard error is not known, and is taken as zero.
    pub(super) fn bare(rate: f64) -> Self {
        Self::new(rate, 0.0)
    }

    /// Whether `ours` is within so many standard errors of the difference between the two.
    fn is_within(self, errors: f64, ours: Rate) -> bool {
        let variance = standard_error(ours).powi(2) + self.standard_error.powi(2);
        (ours.win_rate() - self.rate).abs() <= errors * variance.sqrt()
    }
}

fn standard_error(rate: Rate) -> f64 {
    let [low, high] = rate.interval();
    (high - low) / (2.0 * USUAL)
}

/// How far a rate may fall on the wrong side of a bound by chance.
pub(super) fn slack(rate: Rate) -> f64 {
    ALLOWED * standard_error(rate)
}

/// A rate and its 95% interval.
pub(super) fn shown(rate: Rate) -> String {
    let [low, high] = rate.interval();
    format!("{:.3} ({low:.3} to {high:.3})", rate.win_rate())
}

/// One paper's results. A result that starts with spaces continues the one above it.
#[derive(Default)]
pub(super) struct Findings {
    method: Vec<String>,
    rows: Vec<Finding>,
}

impl Findings {
    /// Adds a sentence on the size of the run.
    pub(super) fn method(&mut self, sentence: String) {
        self.method.push(sentence);
    }

    fn push(
        &mut self,
        result: impl Display,
        published: impl Display,
        ours: impl Display,
        verdict: Verdict,
    ) {
        self.rows.push(Finding {
            result: result.to_string(),
            published: published.to_string(),
            ours: ours.to_string(),
            verdict,
        });
    }

    /// A result that should match, and does if it `holds`.
    pub(super) fn check(
        &mut self,
        result: impl Display,
        published: impl Display,
        ours: impl Display,
        holds: bool,
    ) {
        let verdict = if holds {
            Verdict::Matches
        } else {
            Verdict::Fails
        };
        self.push(result, published, ours, verdict);
    }

    /// A result that need not match, for `reason`.
    pub(super) fn compare(
        &mut self,
        result: impl Display,
        published: impl Display,
        ours: impl Display,
        agrees: bool,
        reason: &'static str,
    ) {
        let verdict = if agrees {
            Verdict::Near(reason)
        } else {
            Verdict::Differs(reason)
        };
        self.push(result, published, ours, verdict);
    }

    /// A result that goes past the paper.
    pub(super) fn add(&mut self, result: impl Display, ours: impl Display) {
        self.push(result, "", ours, Verdict::New);
    }

    /// An exact result that should be so many tenths.
    pub(super) fn check_tenths(&mut self, result: impl Display, tenths: i64, ours: &Rational) {
        self.check(
            result,
            format!("{tenths}/10"),
            ours,
            *ours == Rational::new(tenths, 10),
        );
    }

    pub(super) fn check_rate(&mut self, result: impl Display, published: Published, ours: Rate) {
        self.check(
            result,
            format!("{:.3}", published.rate),
            shown(ours),
            published.is_within(ALLOWED, ours),
        );
    }

    pub(super) fn compare_rate(
        &mut self,
        result: impl Display,
        published: Published,
        ours: Rate,
        reason: &'static str,
    ) {
        self.compare(
            result,
            format!("{:.3}", published.rate),
            shown(ours),
            published.is_within(USUAL, ours),
            reason,
        );
    }

    /// Checks that the first rate is the higher, and if `clearly` that their intervals are apart.
    pub(super) fn check_lead(
        &mut self,
        result: impl Display,
        published: [f64; 2],
        [ahead, behind]: [Rate; 2],
        clearly: bool,
    ) {
        let holds = if clearly {
            ahead.interval()[0] > behind.interval()[1]
        } else {
            ahead.win_rate() > behind.win_rate()
        };
        let published = format!("{:+.3}", published[0] - published[1]);
        let ours = format!("{:+.3}", ahead.win_rate() - behind.win_rate());
        self.check(result, published, ours, holds);
    }

    pub(super) fn failed(&self) -> u64 {
        self.rows
            .iter()
            .filter(|row| row.verdict == Verdict::Fails)
            .count() as u64
    }

    pub(super) fn to_json(&self, paper: &str, title: &str) -> Value {
        let row = |row: &Finding| {
            json!({
                "result": row.result.trim_start(),
                "continues": row.result.starts_with(' '),
                "published": Some(&row.published).filter(|_| row.verdict != Verdict::New),
                "ours": row.ours,
                "verdict": row.verdict.word(),
                "reason": row.verdict.reason(),
            })
        };
        json!({
            "paper": paper,
            "title": title,
            "method": self.method.join(" "),
            "results": self.rows.iter().map(row).collect::<Value>(),
        })
    }

    pub(super) fn to_page(&self, title: &str) -> Page {
        let mut rows = vec![row!["Result", "Published", "Ours", "Verdict"]];
        let mut reasons = Vec::new();
        for Finding {
            result,
            published,
            ours,
            verdict,
        } in &self.rows
        {
            let mut word = verdict.word().to_owned();
            if let Some(reason) = verdict.reason() {
                if !reasons.contains(&reason) {
                    reasons.push(reason);
                }
                let earlier = reasons.iter().take_while(|&&known| known != reason).count();
                word += &format!(" [{}]", earlier + 1);
            }
            rows.push(row![result, published, ours, word]);
        }
        let mut page = Page::default();
        page.line(title);
        for sentence in &self.method {
            page.line(sentence);
        }
        page.line("").table(&rows).line("");
        for (reason, number) in reasons.iter().zip(1..) {
            page.line(format!("[{number}] {reason}"));
        }
        page.line("");
        page
    }
}
