//! A log's events as sentences that stand alone.

use subrosa_core::text::counted;
use subrosa_games::Seats;

use super::TableLog;
use super::event::{Event, Power, Secret, letters};
use super::names::Names;
use super::referee::Rules;

/// One event, told.
pub(crate) struct Sentence {
    /// The mission or the policy that the table was deciding, such as `Mission 2`.
    pub(crate) round: String,
    pub(crate) text: String,
}

/// What a sentence needs of the events before it.
struct Teller<'a> {
    names: &'a Names,
    is_avalon: bool,
    /// The missions or policies so far.
    results: usize,
    team: Seats,
    president: usize,
    chancellor: usize,
    alive: Seats,
}

impl TableLog {
    /// A sentence for each event.
    pub(crate) fn story(&self) -> Vec<Sentence> {
        let mut teller = Teller {
            names: &self.names,
            is_avalon: matches!(self.rules(), Rules::Avalon(_)),
            results: 0,
            team: Seats::default(),
            president: 0,
            chancellor: 0,
            alive: Seats::all(self.players()),
        };
        let mut round = String::new();
        let mut sentences = Vec::new();
        for event in self.events() {
            // Claims and powers belong with the result before them.
            let opens = matches!(
                event,
                Event::Proposal { .. }
                    | Event::Naming {
                        power: Power::Nomination,
                        ..
                    }
            );
            if opens {
                let kind = if teller.is_avalon {
                    "Mission"
                } else {
                    "Policy"
                };
                round = format!("{kind} {}", teller.results + 1);
            }
            sentences.push(Sentence {
                round: round.clone(),
                text: teller.tell(event),
            });
        }
        sentences
    }
}

/// A side as each game calls it.
pub(crate) fn side(is_avalon: bool, is_evil: bool) -> &'static str {
    match (is_avalon, is_evil) {
        (true, false) => "good",
        (true, true) => "evil",
        (false, false) => "liberal",
        (false, true) => "fascist",
    }
}

impl Teller<'_> {
    fn tell(&mut self, event: Event) -> String {
        let names = self.names;
        let president = names.subject(self.president);
        let chancellor = names.of(self.chancellor);
        if let Event::Fails(_) | Event::Enactment(_) | Event::Chaos(_) = event {
            self.results += 1;
        }
        match event {
            Event::Proposal { leader, team } => {
                self.team = team;
                format!("{} proposes {}", names.subject(leader), names.list(team))
            }
            Event::Vote(in_favour) => self.vote(in_favour),
            Event::Fails(fails) => format!(
                "The mission of {} has {}",
                names.list(self.team),
                counted(fails as u64, "fail card")
            ),
            Event::Naming {
                power,
                seat,
                target,
            } => self.naming(power, seat, target),
            Event::Enactment(policy) => {
                format!("{president} and {chancellor} enact a {policy} policy")
            }
            Event::Chaos(policy) => format!("Chaos enacts a {policy} policy"),
            Event::VetoProposed => format!("{} proposes a veto", names.subject(self.chancellor)),
            Event::VetoAccepted => format!("{president} accepts the veto of {chancellor}"),
            Event::VetoRefused => format!("{president} refuses the veto of {chancellor}"),
            Event::HitlerElected => "The new chancellor is Hitler".to_owned(),
            Event::HitlerExecuted => "The executed player is Hitler".to_owned(),
            Event::Claim(seat, secret) => {
                format!("{} claims {}", names.subject(seat), self.secret(secret))
            }
            Event::Note(seat, secret) => {
                format!("{} knows {}", names.subject(seat), self.secret(secret))
            }
        }
    }

    fn vote(&self, in_favour: Seats) -> String {
        let names = self.names;
        let passes = 2 * in_favour.len() > self.alive.len();
        let voters = if in_favour == self.alive {
            "everybody".to_owned()
        } else {
            names.list(in_favour)
        };
        if self.is_avalon {
            let result = if passes { "goes" } else { "is rejected" };
            let team = names.list(self.team);
            format!("The team {team} {result}; in favour: {voters}")
        } else {
            let result = if passes { "elected" } else { "rejected" };
            let president = names.subject(self.president);
            let chancellor = names.of(self.chancellor);
            format!("{president} and {chancellor} are {result}; in favour: {voters}")
        }
    }

    fn naming(&mut self, power: Power, seat: usize, target: usize) -> String {
        let verb = match power {
            Power::Assassination => "assassinates",
            Power::Investigation if self.is_avalon => "inspects",
            Power::Investigation => "investigates",
            Power::SpecialElection => "gives the presidency to",
            Power::Nomination => {
                self.president = seat;
                self.chancellor = target;
                "nominates"
            }
            Power::Execution => {
                self.alive = self.alive.difference(Seats::default().with(target));
                "executes"
            }
        };
        let names = self.names;
        format!("{} {verb} {}", names.subject(seat), names.of(target))
    }

    fn secret(&self, secret: Secret) -> String {
        match secret {
            Secret::Hand(hand) => format!("that they held {hand}"),
            Secret::Passed(hand) => format!("that they passed {hand}"),
            Secret::Peek(top) => format!("that the next cards are {}", letters(top)),
            Secret::Side { target, is_evil } => {
                let side = side(self.is_avalon, is_evil);
                format!("that {} is {side}", self.names.of(target))
            }
            Secret::MissionCard { is_fail: true } => "that they played a fail".to_owned(),
            Secret::MissionCard { is_fail: false } => "that they played a success".to_owned(),
        }
    }
}
