//! Proves a miter, or finds steps that make its outputs differ.
//!
//! It starts with every pair, and with their data registers cut. When a proof obligation rises, the whole miter
//! is given the same inputs. That shows a real difference, a pair to drop, or a cut to undo. If the
//! design's registers do not follow a golden model's, it is proved by slices, with no pairs.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::cut::{Claim, Cut};
use super::miter::{Miter, RegisterPair};
use super::routes::FrameRequest;
use super::solver::{self, Means, Method, Solution};
use super::witness::{Counterexample, Effect, Endings};
use super::yosys::Yosys;
use lcdcosim_core::error::Result;
use lcdcosim_sim::cpu_time::CpuInstant;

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
    /// The lanes that are not proved, of each output that has any, by its index in the port table.
    pub ports: BTreeMap<usize, BTreeSet<usize>>,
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
    /// A few whole lines in each direction, from power-on.
    pub script: &'a [FrameRequest],
    pub endings: Endings<'a>,
    /// The solvers that may run at once.
    pub jobs: usize,
    /// Is told what the proof is at.
    pub on_progress: &'a (dyn Fn(&str) + Sync),
}

/// Claims that are solved together.
struct ClaimSet<'a> {
    claims: BTreeSet<Claim>,
    /// The reference's registers that are not cut for them.
    whole: BTreeSet<&'a str>,
}

impl<'a> Prover<'a> {
    pub fn run(&self, pairs: Vec<RegisterPair>, deadline: CpuInstant) -> Result<Resolution> {
        let &Self { yosys, miter, routes, script, jobs, on_progress, .. } = self;
        let (frames, control_words) = (&miter.frames, solver::control_words(&miter.frames, routes));
        let means = &Means { yosys, frames, routes, control_words, script, jobs, on_progress };
        if !miter.machines[0].is_model() {
            return self.with_pairs(means, pairs, deadline);
        }
        if miter.pairs_all_data(&pairs) {
            let until = deadline - 2 * deadline.left() / 3;
            match self.attempt(means, &pairs, false, until)? {
                Ok(Resolution::Open(_)) | Err(_) => {}
                Ok(answer) => return Ok(answer),
            }
        }
        let by_slices = match self.by_slices(means, deadline - deadline.left() / 5)? {
            Resolution::Open(remainder) => remainder,
            answer => return Ok(answer),
        };
        // Pairs show a fault long before it reaches a port, so they may yet find one.
        Ok(match self.with_pairs(means, pairs, deadline)? {
            Resolution::Open(with_pairs) => Resolution::Open(by_slices.within(&with_pairs)),
            answer => answer,
        })
    }

    fn by_slices(&self, means: &Means, deadline: CpuInstant) -> Result<Resolution> {
        let cut = self.miter.cut(&[], &BTreeSet::new(), &self.miter.claims(&[]));
        let (open, depth) = match solver::solve(means, &cut, Method::BySlices, deadline)? {
            Solution::Leaves { open, depth } => (open, depth),
            Solution::Rises { witness, .. } => match witness.play(self.miter, &[], self.endings) {
                Effect::Differs(found) => return Ok(Resolution::Differs(found)),
                Effect::Restless => return Ok(Resolution::Restless),
                Effect::Breaks(_) | Effect::Nothing => ((0..cut.obligations.len()).collect(), 0),
            },
        };
        let (mut claims, mut remainder) =
            (BTreeSet::new(), Remainder { depth, ..Default::default() });
        self.leave_open(&cut, &open, depth, &mut claims, &mut remainder);
        Ok(self.resolution(&[], &claims, remainder))
    }

    fn with_pairs(
        &self,
        means: &Means,
        mut pairs: Vec<RegisterPair>,
        deadline: CpuInstant,
    ) -> Result<Resolution> {
        let mut drops = HashMap::new();
        loop {
            let broken = match self.attempt(means, &pairs, true, deadline)? {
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
    ///
    /// Unless it `may_undo_cuts`, it gives up, and names no pair, when it meets a cut that does not hold.
    fn attempt(
        &self,
        means: &Means,
        pairs: &[RegisterPair],
        may_undo_cuts: bool,
        deadline: CpuInstant,
    ) -> Result<Result<Resolution, BTreeSet<usize>>> {
        let miter = self.miter;
        let mut due = vec![ClaimSet { claims: miter.claims(pairs), whole: BTreeSet::new() }];
        let (mut setbacks, mut open, mut remainder) =
            (HashMap::new(), BTreeSet::new(), Remainder::default());
        remainder.depth = usize::MAX;
        while let Some(ClaimSet { mut claims, whole }) = due.pop() {
            lcdcosim_core::interrupt::check()?;
            let cut = miter.cut(pairs, &whole, &claims);
            let share = deadline.left() / (due.len().min(1) as u32 + 1);
            let until = CpuInstant::now() + share;
            let (obligation, witness) = match solver::solve(means, &cut, Method::Together, until)? {
                Solution::Rises { obligation, witness } if !deadline.has_passed() => {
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
                Effect::Nothing if may_undo_cuts => {}
                Effect::Nothing => return Ok(Err(BTreeSet::new())),
            }

            let family = |claim: &Claim| match *claim {
                Claim::Pair(pair) => miter.name(1, pairs[pair].design),
                Claim::Port { port, .. } => miter.frames.chip.outputs[port].name,
                Claim::Settles(_) => "",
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
        Ok(Ok(self.resolution(pairs, &open, remainder)))
    }

    fn resolution(
        &self,
        pairs: &[RegisterPair],
        open: &BTreeSet<Claim>,
        rest: Remainder,
    ) -> Resolution {
        if open.is_empty() {
            return Resolution::Proved;
        }
        let lanes = |port| (port, self.lanes_behind(port, pairs, open));
        let ports = (0..self.miter.ports.len()).map(lanes).filter(|(_, lanes)| !lanes.is_empty());
        Resolution::Open(Remainder { ports: ports.collect(), ..rest })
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

    /// The lanes of `port` that have an `open` claim. If it depends on a pair that has, that is all of them.
    fn lanes_behind(
        &self,
        port: usize,
        pairs: &[RegisterPair],
        open: &BTreeSet<Claim>,
    ) -> BTreeSet<usize> {
        let (feeds, width) = (self.miter.feeding([port]), self.miter.ports[port].len());
        let lane_bits = self.miter.frames.chip.outputs[port].lane_bits;
        let mut lanes = BTreeSet::new();
        for claim in open {
            match *claim {
                Claim::Port { port: own, bit } => {
                    lanes.extend((own == port).then_some(bit / lane_bits))
                }
                Claim::Pair(pair) if !feeds[pairs[pair].design] => {}
                Claim::Pair(_) | Claim::Settles(_) => return (0..width / lane_bits).collect(),
            }
        }
        lanes
    }
}

impl Remainder {
    /// Less the lanes and the registers that `other`, of another method, does not leave.
    fn within(mut self, other: &Self) -> Self {
        let fewer_lanes = self.ports.iter().filter_map(|(&port, lanes)| {
            Some((port, lanes & other.ports.get(&port)?)).filter(|(_, lanes)| !lanes.is_empty())
        });
        let (ports, registers): (BTreeMap<_, _>, _) =
            (fewer_lanes.collect(), &self.registers & &other.registers);
        // Each method's claims are proved only together, so two partial results never add up to a proof.
        if !ports.is_empty() {
            self.ports = ports;
        }
        if !registers.is_empty() {
            self.registers = registers;
        }
        self
    }
}
