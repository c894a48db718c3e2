//! Progress on standard error, which shows only on a terminal, and Ctrl-C.

use std::sync::{Arc, Once};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use subrosa::text::grouped;
use subrosa::{Control, Method, Progress};

use crate::failure::INTERRUPTED;

#[derive(Clone)]
pub(crate) struct Status {
    control: Control,
    handler: Arc<Once>,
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
            handler: Arc::new(Once::new()),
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
        let bar = ProgressBar::new(0)
            .with_prefix(name.to_owned())
            .with_finish(ProgressFinish::AndClear);
        set_length(&bar, iterations);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Phase {
            bar,
            control: self.control.clone(),
        }
    }

    /// A control that shows nothing, for work that prints as it goes.
    pub(crate) fn quiet(&self) -> Control {
        self.control.clone()
    }

    /// The control for a solve. It catches Ctrl-C from the moment that an iterative method
    /// begins, since only then is there an answer to save, or the logit path, which may hand over
    /// to one.
    pub(crate) fn solving(&self) -> Control {
        let bar = self.begin("compiling", None).bar;
        let is_shown = !bar.is_hidden();
        let status = self.clone();
        self.control.clone().on_progress(move |progress| {
            if let Progress::Phase(name) = progress
                && let Ok(method) = name.parse::<Method>()
                && (method.is_iterative() || method == Method::Logit)
            {
                status.catch_interrupts();
            }
            if is_shown {
                show(&bar, progress);
            }
        })
    }
}

impl Phase {
    pub(crate) fn control(&self) -> Control {
        let control = self.control.clone();
        if self.bar.is_hidden() {
            return control;
        }
        let bar = self.bar.clone();
        control.on_progress(move |progress| show(&bar, progress))
    }
}

fn set_length(bar: &ProgressBar, length: Option<u64>) {
    let template = match length {
        Some(_) => "{prefix} [{bar:24}] {elapsed} {wide_msg}",
        None => "{prefix} {spinner} {elapsed} {wide_msg}",
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    bar.set_length(length.unwrap_or(0));
}

fn show(bar: &ProgressBar, progress: Progress) {
    let count = |count: u64, what: &str| {
        bar.set_position(count);
        bar.set_message(format!("{} {what}", grouped(count)));
    };
    match progress {
        Progress::Phase(name) => {
            bar.set_prefix(name);
            bar.set_message("");
            set_length(bar, None);
            bar.reset();
        }
        Progress::Planned(iterations) => set_length(bar, Some(iterations)),
        Progress::Nodes(nodes) => count(nodes, "nodes"),
        Progress::Games(games) => count(games, "games"),
        Progress::Samples(samples) => count(samples, "situations solved"),
        Progress::Pivots(pivots) => count(pivots, "pivots"),
        Progress::Iterations(iterations) => {
            // The last measurement stays on the line until the next.
            let message = bar.message();
            let measured = message.find(", NashConv").map_or("", |at| &message[at..]);
            count(iterations, &format!("iterations{measured}"));
        }
        Progress::NashConv(nash_conv) => {
            count(
                bar.position(),
                &format!("iterations, NashConv {nash_conv:.2e}"),
            );
        }
        _ => {}
    }
}
