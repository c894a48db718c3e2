//! Which events the rules of Avalon and The Resistance allow, and why not.

use subrosa_core::text::counted;
use subrosa_games::voting::{Action, Decision};
use subrosa_games::{Seats, VotingGame};

use super::Deal;
use super::board::Board;
use crate::log::event::{Event, Power, Secret};
use crate::log::names::Names;
use crate::log::referee::{out_of_turn, require};

#[derive(Clone, Debug)]
pub(crate) struct Referee {
    board: Board,
    /// The sets of evil seats that fit the log and its notes.
    suspects: Vec<Seats>,
    /// The deal, if it is known.
    deal: Option<Deal>,
    /// The seats that are noted to have played a fail on this mission, and a success.
    failers: Seats,
    helpers: Seats,
    /// Each use of the Lady of the Lake, as the holder and the target.
    inspections: Vec<(usize, usize)>,
    /// The holders who have said what they saw.
    have_claimed: Seats,
}

impl Referee {
    pub(crate) fn new(game: &VotingGame) -> Self {
        let board = Board::new(game, 0);
        Self {
            suspects: board.everyone().subsets(game.table().spies()).collect(),
            board,
            deal: None,
            failers: Seats::default(),
            helpers: Seats::default(),
            inspections: Vec::new(),
            have_claimed: Seats::default(),
        }
    }

    /// The referee who also refuses what this deal rules out.
    pub(crate) fn knowing(self, deal: Deal) -> Self {
        Self {
            suspects: vec![deal.evil],
            deal: Some(deal),
            ..self
        }
    }

    pub(crate) fn game(&self) -> &VotingGame {
        &self.board.game
    }

    pub(crate) fn expected(&self, names: &Names) -> Option<String> {
        let board = &self.board;
        let mover = names.short(board.mover());
        let size = board.mission().size();
        let team = names.list(Seats::all(size));
        Some(match board.decision()? {
            Decision::Proposal if !board.has_started => {
                format!("the first leader's team of {size}, as in `{mover} proposes {team}`")
            }
            Decision::Proposal => format!("a team of {size}, as in `{mover} proposes {team}`"),
            Decision::Vote => format!(
                "the vote on {}, as in `approve {team}`",
                names.list(board.team)
            ),
            Decision::Card => format!(
                "the fail cards on the mission of {}, as in `fails 0`",
                names.list(board.team)
            ),
            Decision::Inspection => {
                format!("the Lady of the Lake, as in `{mover} inspects SEAT`")
            }
            _ => "the assassination, as in `SEAT assassinates SEAT`".to_owned(),
        })
    }

    pub(crate) fn admit(&mut self, event: Event, names: &Names) -> Result<(), String> {
        match (event, self.board.decision()) {
            (Event::Proposal { leader, team }, Some(Decision::Proposal)) => {
                self.proposal(leader, team, names)?;
            }
            (Event::Vote(_), Some(Decision::Vote)) => {}
            (Event::Fails(fails), Some(Decision::Card)) => self.mission(fails, names)?,
            (Event::Fails(_), Some(Decision::Proposal)) if self.board.state.rejections() > 0 => {
                return Err(format!(
                    "a team goes only if more than half approve, so {}",
                    out_of_turn(self.expected(names))
                ));
            }
            (Event::Note(seat, Secret::MissionCard { is_fail }), decision) => {
                require(decision == Some(Decision::Card), || {
                    "a mission card is noted after the vote, and before `fails`".to_owned()
                })?;
                self.card(seat, is_fail, names)?;
            }
            (
                Event::Naming {
                    power,
                    seat,
                    target,
                },
                decision,
            ) => match (power, decision) {
                (Power::Investigation, Some(Decision::Inspection)) => {
                    self.inspection(seat, target, names)?;
                }
                (Power::Investigation, _) if !self.game().has_lady() => {
                    return Err(
                        "the Lady of the Lake needs lady=true in the game's line".to_owned()
                    );
                }
                (Power::Assassination, Some(Decision::Assassination)) => {
                    self.assassination(seat, target, names)?;
                }
                _ => return Err(out_of_turn(self.expected(names))),
            },
            (Event::Claim(seat, Secret::Side { target, .. }), _) => {
                self.require_inspection(seat, target, names)?;
                require(!self.have_claimed.contains(seat), || {
                    format!("{} has claimed that already", names.of(seat))
                })?;
                self.have_claimed = self.have_claimed.with(seat);
            }
            (Event::Note(seat, Secret::Side { target, is_evil }), _) => {
                self.require_inspection(seat, target, names)?;
                self.narrow(
                    |evil| evil.contains(target) == is_evil,
                    || format!("{} cannot be on that side", names.of(target)),
                )?;
            }
            _ => return Err(out_of_turn(self.expected(names))),
        }
        self.board.apply(event);
        Ok(())
    }

    /// Keeps the suspects that `fit`, of which there must be one.
    fn narrow(
        &mut self,
        fit: impl Fn(Seats) -> bool,
        rule: impl FnOnce() -> String,
    ) -> Result<(), String> {
        self.suspects.retain(|&evil| fit(evil));
        require(!self.suspects.is_empty(), rule)
    }

    fn proposal(&self, leader: usize, team: Seats, names: &Names) -> Result<(), String> {
        let board = &self.board;
        require(!board.has_started || leader == board.mover(), || {
            format!(
                "the lead moves on by one seat after every proposal, so {} leads now",
                names.of(board.mover())
            )
        })?;
        require(team.len() == board.mission().size(), || {
            let (passes, fails) = board.state.score();
            format!(
                "mission {} takes {} players, not {}",
                passes + fails + 1,
                board.mission().size(),
                team.len()
            )
        })
    }

    fn card(&mut self, seat: usize, is_fail: bool, names: &Names) -> Result<(), String> {
        let name = names.of(seat);
        require(self.board.team.contains(seat), || {
            format!("{name} is not on this mission")
        })?;
        if is_fail {
            self.failers = self.failers.with(seat);
        } else {
            self.helpers = self.helpers.with(seat);
        }
        require(self.failers.intersection(self.helpers).is_empty(), || {
            format!("{name} plays only one card")
        })?;
        self.narrow(
            |evil| !is_fail || evil.contains(seat),
            || format!("only an evil player may play a fail, and {name} cannot be one"),
        )
    }

    fn mission(&mut self, fails: usize, names: &Names) -> Result<(), String> {
        let team = self.board.team;
        let cards = counted(fails as u64, "fail card");
        require(fails <= team.len(), || {
            format!("a team of {} cannot play {cards}", team.len())
        })?;
        let able = team.difference(std::mem::take(&mut self.helpers));
        let noted = std::mem::take(&mut self.failers).len();
        require((noted..=able.len()).contains(&fails), || {
            format!("the cards that are noted do not make {cards}")
        })?;
        let spies = self.game().table().spies();
        self.narrow(
            |evil| evil.intersection(able).len() >= fails,
            || {
                format!(
                    "only the {spies} evil players may play a fail, and they cannot explain \
                     {cards} from {} with all that came before",
                    names.list(team)
                )
            },
        )
    }

    fn inspection(&mut self, seat: usize, target: usize, names: &Names) -> Result<(), String> {
        let holder = self.board.mover();
        require(seat == holder, || {
            format!("{} holds the Lady of the Lake", names.of(holder))
        })?;
        let action = Action::Inspect(target as u8);
        require(self.board.actions().contains(&action), || {
            format!(
                "{} has held the Lady of the Lake, and so cannot be inspected",
                names.of(target)
            )
        })?;
        self.inspections.push((seat, target));
        Ok(())
    }

    fn require_inspection(&self, seat: usize, target: usize, names: &Names) -> Result<(), String> {
        require(self.inspections.contains(&(seat, target)), || {
            format!("{} has not inspected {}", names.of(seat), names.of(target))
        })
    }

    fn assassination(&mut self, seat: usize, target: usize, names: &Names) -> Result<(), String> {
        let name = names.of(seat);
        require(seat != target, || {
            "the assassin names another seat".to_owned()
        })?;
        self.narrow(
            |evil| evil.contains(seat),
            || format!("the assassin is evil, and {name} cannot be"),
        )?;
        let holds_it = |deal: Deal| deal.assassins(self.game()).contains(seat);
        require(self.deal.is_none_or(holds_it), || {
            format!(
                "the game's assassin key gives the assassination to another role than {name} has"
            )
        })
    }
}
