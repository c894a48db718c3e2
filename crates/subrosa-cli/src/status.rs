//! Progress on standard error, which shows only on a terminal, and Ctrl-C.

use std::sync::Once;
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use subrosa::{Control, Progress};

use crate::failure::INTERRUPTED;

pub(crate) struct Status {
    control: Control,
    handler: Once,
}

/// A phase of work. Its line is cleared when it and its controls are dropped.
pub(crate) struct Phase {
    bar: ProgressBar,
    control: Control,
}

impl Status {
    pub(crate) fn new() -> Self {
        Self {
            control: Control::new(),
            handler: Once::new(),
        }
    }

    /// From now on Ctrl-C or a request to terminate stops the work cleanly, and a second ends the
    /// program. Work that has nothing to save is simply killed, so it does not call this.
    pub(crate) fn catch_interrupts(&self) {
        let control = self.control.clone();
        self.handler.call_once(|| {
            crate::signals::on_interrupt(move || match control.check() {
                Ok(()) => control.cancel(),
                Err(_) => std::process::exit(INTERRUPTED.into()),
            });
        });
    }

    /// Shows a bar if the number of iterations is known, and a spinner if not.
    pub(crate) fn begin(&self, name: &str, iterations: Option<u64>) -> Phase {
        let template = if iterations.is_some() {
            "{prefix} [{bar:24}] {elapsed} {wide_msg}"
        } else {
            "{prefix} {spinner} {elapsed} {wide_msg}"
        };
        let style = ProgressStyle::with_template(template)
            .unwrap_or_else(|_| ProgressStyle::default_spinner())
            .progress_chars("=> ");
        let bar = ProgressBar::new(iterations.unwrap_or(0))
            .with_style(style)
            .with_prefix(name.to_owned())
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Phase {
            bar,
            control: self.control.clone(),
        }
    }
}

impl Phase {
    pub(crate) fn control(&self) -> Control {
        if self.bar.is_hidden() {
            return self.control.clone();
        }
        let bar = self.bar.clone();
        self.control
            .clone()
            .on_progress(move |progress| match progress {
                Progress::Nodes(nodes) => bar.set_message(format!("{} nodes", HumanCount(nodes))),
                Progress::Games(games) => {
                    bar.set_position(games);
                    bar.set_message(format!("{} games", HumanCount(games)));
                }
                Progress::Samples(samples) => {
                    bar.set_position(samples);
                    bar.set_message(format!("{} situations solved", HumanCount(samples)));
                }
                Progress::Pivots(pivots) => {
                    bar.set_message(format!("{} pivots", HumanCount(pivots)))
                }
                Progress::Iterations(iterations) => {
                    let message = bar.message();
                    let measured = message
                        .find(", NashConv")
                        .map_or("", |start| &message[start..]);
                    bar.set_position(iterations);
                    bar.set_message(format!("{} iterations{measured}", HumanCount(iterations)));
                }
                Progress::NashConv(nash_conv) => bar.set_message(format!(
                    "{} iterations, NashConv {nash_conv:.2e}",
                    HumanCount(bar.position())
                )),
                _ => {}
            })
    }
}
