//! Proves a miter, or finds steps that make its outputs differ.
//!
//! It starts with every pair, and with their data registers cut. When a proof obligation rises, the whole miter
//! is given the same inputs. That shows a real difference, a pair to drop, or a cut to undo.

use std::collections::{BTreeSet, HashMap};
use std::time::Instant;

use super::cut::{Claim, Cut};
use super::miter::{Miter, RegisterPair};
use super::routes::FrameRequest;
use super::solver::{self, Solution};
use super::witness::{Counterexample, Effect, Endings};
use super::yosys::Yosys;
use lcdcosim_core::error::Result;

/// After this many setbacks with bits of one register, the cure is applied to all of its bits.
const PATIENCE: usize = 2;

pub enum Resolution {
    Proved,
    Differs(Counterexample),
    /// A step can go on changing the design's state without end.
    Restless,
    Open(Remainder),
}

/// What was left when the time ran out.
#[derive(Default)]
pub struct Remainder {
    /// Outputs by their index in the port table.
    pub ports: BTreeSet<usize>,
    /// No output differs in this many frames.
    pub depth: usize,
    /// The design's registers that the open obligations depend on, and that have no pair.
    pub registers: BTreeSet<String>,
}

pub struct Prover<'a> {
    pub yosys: &'a Yosys,
    pub miter: &'a Miter<'a>,
    /// Frames that take the miter to states worth starting from. None may be empty.
    pub routes: &'a [Vec<FrameRequest>],
    pub endings: Endings<'a>,
}

/// Claims that are solved together.
struct ClaimSet<'a> {
    claims: BTreeSet<Claim>,
    /// The reference's registers that are not cut for them.
    whole: BTreeSet<&'a str>,
}

impl<'a> Prover<'a> {
    pub fn run(&self, mut pairs: Vec<RegisterPair>, deadline: Instant) -> Result<Resolution> {
        let control_words = solver::control_words(&self.miter.frames, self.routes);
        let mut drops = HashMap::new();
        loop {
            let broken = match self.attempt(&pairs, &control_words, deadline)? {
                Ok(answer) => return Ok(answer),
                Err(broken) => broken,
            };
            // Every obligation leant on those pairs, so nothing that was proved with them is kept.
            let name = |pair: &RegisterPair| self.miter.name(1, pair.design);
            let names: BTreeSet<_> = broken.iter().map(|&pair| name(&pairs[pair])).collect();
            names.into_iter().for_each(|name| *drops.entry(name).or_insert(0) += 1);
            let is_kept = |(index, pair): &(usize, RegisterPair)| {
                !broken.contains(index)
                    && drops.get(name(pair)).is_none_or(|&drops| drops <= PATIENCE)
            };
            pairs = pairs.into_iter().enumerate().filter(is_kept).map(|(_, pair)| pair).collect();
        }
    }

    /// The answer with `pairs`, or else some of them that do not hold.
    fn attempt(
        &self,
        pairs: &[RegisterPair],
        control_words: &[Vec<u64>],
        deadline: Instant,
    ) -> Result<Result<Resolution, BTreeSet<usize>>> {
        let miter = self.miter;
        let mut due = vec![ClaimSet { claims: miter.claims(pairs), whole: BTreeSet::new() }];
        let (mut setbacks, mut open, mut remainder) =
            (HashMap::new(), BTreeSet::new(), Remainder::default());
        remainder.depth = usize::MAX;
        while let Some(ClaimSet { mut claims, whole }) = due.pop() {
            lcdcosim_core::interrupt::check()?;
            let cut = miter.cut(pairs, &whole, &claims);
            let share =
                deadline.saturating_duration_since(Instant::now()) / (due.len().min(1) as u32 + 1);
            let (obligation, witness) = match solver::solve(
                self.yosys,
                &cut,
                &miter.frames,
                (self.routes, control_words),
                Instant::now() + share,
            )? {
                Solution::Rises { obligation, witness } if Instant::now() < deadline => {
                    (obligation, witness)
                }
                Solution::Rises { obligation, witness } => {
                    match witness.play(miter, pairs, self.endings) {
                        Effect::Differs(found) => return Ok(Ok(Resolution::Differs(found))),
                        _ => {
                            let all = [obligation].into_iter().chain(0..cut.obligations.len());
                            self.leave_open(
                                &cut,
                                &all.collect::<Vec<_>>(),
                                0,
                                &mut open,
                                &mut remainder,
                            );
                            continue;
                        }
                    }
                }
                Solution::Leaves { open: obligations, depth } => {
                    self.leave_open(&cut, &obligations, depth, &mut open, &mut remainder);
                    continue;
                }
            };
            let (signal, class) =
                (cut.obligations[obligation].signal, &cut.obligations[obligation].claims);
            let own_pairs = class.iter().filter_map(|claim| claim.pair());
            let cuts: BTreeSet<_> =
                cut.cut_registers(signal).into_iter().map(|bit| miter.name(0, bit)).collect();
            let effect = witness.play(miter, pairs, self.endings);
            match effect {
                Effect::Differs(found) => return Ok(Ok(Resolution::Differs(found))),
                Effect::Restless => return Ok(Ok(Resolution::Restless)),
                Effect::Breaks(broken) if own_pairs.clone().any(|pair| broken.contains(&pair)) => {
                    return Ok(Err(broken.into_iter().chain(own_pairs).collect()));
                }
                Effect::Breaks(broken) => return Ok(Err(broken.into_iter().collect())),
                Effect::Nothing if cuts.is_empty() && class[0].pair().is_some() => {
                    return Ok(Err(own_pairs.collect()));
                }
                Effect::Nothing => {}
            }

            let family = |claim: &Claim| match *claim {
                Claim::Pair(pair) => miter.name(1, pairs[pair].design),
                Claim::Port { port, .. } => miter.frames.chip.outputs[port].name,
                Claim::Settles => "",
            };
            let count = setbacks.entry(family(&class[0])).or_insert(0);
            *count += 1;
            let is_for_all = *count >= PATIENCE || class[0].pair().is_none();
            let mut hard: BTreeSet<_> = class.iter().copied().collect();
            hard.extend(
                claims.iter().filter(|claim| is_for_all && family(claim) == family(&class[0])),
            );
            claims.retain(|claim| !hard.contains(claim));
            due.extend((!claims.is_empty()).then(|| ClaimSet { claims, whole: whole.clone() }));
            if cuts.is_empty() {
                open.extend(hard);
                remainder.depth = 0;
            } else {
                due.push(ClaimSet { claims: hard, whole: &whole | &cuts });
            }
        }
        if open.is_empty() {
            return Ok(Ok(Resolution::Proved));
        }
        remainder.ports = self.ports_behind(pairs, &open);
        Ok(Ok(Resolution::Open(remainder)))
    }

    fn leave_open(
        &self,
        cut: &Cut,
        obligations: &[usize],
        depth: usize,
        open: &mut BTreeSet<Claim>,
        remainder: &mut Remainder,
    ) {
        if !obligations.is_empty() {
            open.extend(
                obligations.iter().flat_map(|&obligation| &cut.obligations[obligation].claims),
            );
            let signals: Vec<_> =
                obligations.iter().map(|&obligation| cut.obligations[obligation].signal).collect();
            let names =
                cut.unpaired_registers(&signals).into_iter().map(|bit| self.miter.name(1, bit));
            remainder.registers.extend(names.map(String::from));
            remainder.depth = remainder.depth.min(depth);
        }
    }

    /// The ports that have an `open` claim, or that depend on a pair which has.
    fn ports_behind(&self, pairs: &[RegisterPair], open: &BTreeSet<Claim>) -> BTreeSet<usize> {
        let is_open = |&port: &usize| {
            let feeds = self.miter.feeding([port]);
            let bears_on_it = |claim: &Claim| match *claim {
                Claim::Settles => true,
                Claim::Port { port: own, .. } => own == port,
                Claim::Pair(pair) => feeds[pairs[pair].design],
            };
            !self.miter.ports[port].is_empty() && open.iter().any(bears_on_it)
        };
        (0..self.miter.ports.len()).filter(is_open).collect()
    }
}
