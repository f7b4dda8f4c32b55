//! A miter made small by its pairs, as a list of proof obligations: signals that must each stay low.
//!
//! The design reads the reference's register in place of its own, and an obligation checks that their next
//! values agree. Until the first obligation rises, that changes nothing. If the register is also cut,
//! both read one free value, which only adds behaviour. So no choice of pairs or cuts can hide a
//! difference.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::frames::Framing;
use super::miter::{Miter, RegisterPair, is_control};
use super::{golden, names};
use lcdcosim_circuit::copier::Copier;
use lcdcosim_circuit::survey::{StateRoles, Steering};
use lcdcosim_circuit::symmetry;
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, HIGH, LOW, Signal};
use lcdcosim_core::signal::Role;

/// What an obligation shows by staying low.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Claim {
    /// The register with this index among the restless ones settles in the rounds that each step has.
    Settles(usize),
    /// A bit of an output, by its index in the port table, agrees.
    Port { port: usize, bit: usize },
    /// The pair with this index holds.
    Pair(usize),
}

impl Claim {
    pub fn pair(self) -> Option<usize> {
        if let Self::Pair(pair) = self { Some(pair) } else { None }
    }
}

/// One signal that stands for all the claims whose logic is the same.
pub(crate) struct Obligation {
    pub signal: Signal,
    pub claims: Vec<Claim>,
}

pub(crate) struct Cut {
    pub circuit: Circuit,
    pub obligations: Vec<Obligation>,
    /// The miter's input that each of this circuit's stands for, unless that is a free value.
    pub origins: HashMap<Signal, Signal>,
    pub roles: StateRoles,
    /// The states that say whether the reference's data is known.
    pub masks: Word,
    /// The free values, each with the register of the reference that it stands for.
    free: Vec<(Signal, usize)>,
    /// The registers of the design that are in no pair, and their copies.
    unpaired: Vec<(Signal, usize)>,
}

impl Miter<'_> {
    /// Every claim that a proof with `pairs` must show.
    pub(crate) fn claims(&self, pairs: &[RegisterPair]) -> BTreeSet<Claim> {
        let bits = |(port, bits): (usize, &Vec<_>)| {
            (0..bits.len()).map(move |bit| Claim::Port { port, bit })
        };
        let ports = self.ports.iter().enumerate().flat_map(bits);
        let settling = (0..self.restless.len()).map(Claim::Settles);
        ports.chain((0..pairs.len()).map(Claim::Pair)).chain(settling).collect()
    }

    /// The obligations for `claims`, with the paired data registers cut unless their names are in `whole`.
    pub(crate) fn cut(
        &self,
        pairs: &[RegisterPair],
        whole: &BTreeSet<&str>,
        claims: &BTreeSet<Claim>,
    ) -> Cut {
        let (mut circuit, mut copier) = (Circuit::default(), Copier::new(&self.circuit));
        let to = &mut circuit;
        let is_cut = |register| self.is_data[register] && !whole.contains(self.name(0, register));
        let mut free = Vec::new();
        for RegisterPair { reference, .. } in pairs.iter().filter(|pair| is_cut(pair.reference)) {
            for state in [self.states[0][*reference], self.known[*reference]] {
                if copier.find(state).is_none() {
                    free.push((to.input(), *reference));
                    copier.replace(state, free[free.len() - 1].0);
                }
            }
        }
        // While the reference's value is unknown, the design's is its own.
        let mut own_states = Vec::new();
        for pair in pairs {
            let (state, known) =
                (self.states[1][pair.design], copier.copy(to, self.known[pair.reference]));
            let shared = copier.copy(to, self.states[0][pair.reference].is(!pair.is_inverted));
            let own = if known == HIGH {
                shared
            } else if is_cut(pair.reference) {
                free.push((to.input(), pair.reference));
                free[free.len() - 1].0
            } else {
                let first = copier.copy(to, self.circuit.first(state));
                own_states.push((to.state(first), self.circuit.next(state)));
                own_states[own_states.len() - 1].0
            };
            copier.replace(state, to.choose(known, shared, own));
        }

        let mut signals = Vec::new();
        for &claim in claims {
            let signal = match claim {
                Claim::Settles(register) => copier.copy(to, self.restless[register]),
                Claim::Port { port, bit } => copier.copy(to, self.ports[port][bit].differs),
                Claim::Pair(pair) => {
                    let at_first = self.broken(pairs[pair], Circuit::first, &mut copier, to);
                    let next = self.broken(pairs[pair], Circuit::next, &mut copier, to);
                    to.or(at_first, next)
                }
            };
            signals.extend((signal != LOW).then_some((signal, claim)));
        }
        for (own, next) in own_states {
            let next = copier.copy(to, next);
            to.set_next(own, next);
        }
        copier.close(to);

        let known = self
            .known
            .iter()
            .filter(|&&known| known != HIGH)
            .filter_map(|&known| copier.find(known));
        let masks: Word = known.collect();
        let bus = self
            .frames
            .choosers(self.frames.chip.mask(Role::Data))
            .filter_map(|bit| copier.find(bit));
        let data: Word =
            free.iter().map(|&(value, _)| value).chain(masks.iter().copied()).chain(bus).collect();
        let control = signals.iter().filter_map(|&(signal, claim)| match claim {
            Claim::Port { port, .. } if is_control(&self.frames.chip.outputs[port]) => Some(signal),
            _ => None,
        });
        let control_obligations: Word = control.collect();
        let roots: Vec<_> = signals.iter().map(|&(signal, _)| signal).collect();
        let obligation = |class: Vec<usize>| Obligation {
            signal: roots[class[0]],
            claims: class.into_iter().map(|index| signals[index].1).collect(),
        };
        // Slices that differ only in which pin inverts them are alike too.
        let inverts = self
            .frames
            .chip
            .description()
            .iter()
            .flat_map(|chip| &chip.inverts)
            .fold(0, |all, it| all | it.0);
        let inverts = self.frames.choosers(inverts).filter_map(|pin| copier.find(pin));
        let sliced: Word = data.iter().copied().chain(inverts).collect();
        let obligations = symmetry::classes(&circuit, &roots, &sliced, &control_obligations)
            .into_iter()
            .map(obligation)
            .collect();

        let mut is_paired = vec![false; self.states[1].len()];
        pairs.iter().for_each(|pair| is_paired[pair.design] = true);
        let unpaired = (0..is_paired.len()).filter(|&register| !is_paired[register]);
        let unpaired = unpaired
            .filter_map(|register| Some((copier.find(self.states[1][register])?, register)));
        let origins = self.circuit.inputs().filter_map(|input| Some((copier.find(input)?, input)));
        let roles = StateRoles { control_obligations, ..self.roles(&copier, &circuit, &data) };
        Cut {
            unpaired: unpaired.collect(),
            origins: origins.collect(),
            circuit,
            obligations,
            roles,
            masks,
            free,
        }
    }

    /// The part of the miter that `signals` depend on, with each as an obligation, and nothing cut.
    pub(super) fn cone_of(&self, signals: &[Signal]) -> Cut {
        let (mut circuit, mut copier) = (Circuit::default(), Copier::new(&self.circuit));
        let obligation =
            |&signal| Obligation { signal: copier.copy(&mut circuit, signal), claims: vec![] };
        let obligations = signals.iter().map(obligation).collect();
        copier.close(&mut circuit);
        let bus = self.frames.choosers(self.frames.chip.mask(Role::Data));
        let data: Word = bus.filter_map(|bit| copier.find(bit)).collect();
        let origins = self.circuit.inputs().filter_map(|input| Some((copier.find(input)?, input)));
        let (origins, roles) = (origins.collect(), self.roles(&copier, &circuit, &data));
        Cut { circuit, obligations, origins, roles, masks: vec![], free: vec![], unpaired: vec![] }
    }

    fn roles(&self, copier: &Copier, circuit: &Circuit, data: &[Signal]) -> StateRoles {
        let (is_data, states) = (circuit.reach(data), BTreeSet::from_iter(circuit.states()));
        let copy = |&state: &Signal| copier.find(state).filter(|copy| states.contains(copy));
        let control = states.iter().copied().filter(|state| !is_data[state.node()]).collect();
        let mut roles = StateRoles { control, ..StateRoles::default() };
        for side in 0..2 {
            let mut registers: Vec<_> = self.machines[side].registers.iter().enumerate().collect();
            registers.sort_by_key(|(_, register)| register.rank);
            for (index, register) in registers {
                match copy(&self.states[side][index]) {
                    Some(state) if !is_data[state.node()] => {
                        roles.registers.entry((side, register.name)).or_default().push(state);
                    }
                    Some(state) if side == 1 => roles.design_data.push(state),
                    Some(_) if self.machines[0].is_model() && register.mask.is_none() => {}
                    Some(state) => roles
                        .reference_data
                        .extend(copier.find(self.known[index]).map(|known| (state, known))),
                    None => {}
                }
            }
        }
        let mut families = BTreeMap::<_, Word>::new();
        for (&(side, name), bits) in &roles.registers {
            let name = &self.machines[side].names[name];
            if self.machines[side].is_model() && name == golden::POSITION {
                roles.position.clone_from(bits);
            }
            families.entry((side, names::family(name))).or_default().extend(bits);
        }
        roles.families = families.into_values().collect();
        let rest = self.frames.control_word((self.frames.chip.rest(), 0));
        let controls = self.frames.controls().into_iter().zip(0..);
        roles.resting = controls
            .filter_map(|(input, bit)| Some((copier.find(input)?, rest >> bit & 1 == 1)))
            .collect();
        // A design with a clock of its own keeps copies of the start input, and of the bus.
        let chain = self.frames.chip.mask(Role::Chain) | self.frames.chip.chain.direction;
        let pins = self.frames.levels[0].iter().zip(0..).filter(|(_, bit)| chain >> bit & 1 == 1);
        roles.registers.insert((0, usize::MAX), pins.filter_map(|(pin, _)| copy(pin)).collect());
        let bus = self.frames.levels[0].iter().filter_map(copy).filter(|pin| is_data[pin.node()]);
        roles.reference_data.extend(bus.map(|pin| (pin, HIGH)));
        roles.pins = self.frames.levels[0].iter().filter_map(copy).collect();
        let straps = self.frames.chip.inputs.iter().filter(|input| input.role == Role::Strap);
        roles.straps = straps
            .filter_map(|strap| copy(&self.frames.levels[0][strap.offset as usize]))
            .collect();
        roles
    }

    /// High if `pair` does not hold at the time that `when` looks at.
    fn broken(
        &self,
        pair: RegisterPair,
        when: fn(&Circuit, Signal) -> Signal,
        copier: &mut Copier,
        to: &mut Circuit,
    ) -> Signal {
        let mut value =
            |state| copier.copy(to, if state == HIGH { HIGH } else { when(&self.circuit, state) });
        let known = value(self.known[pair.reference]);
        if known == LOW {
            return LOW;
        }
        let expected = value(self.states[0][pair.reference].is(!pair.is_inverted));
        let actual = value(self.states[1][pair.design]);
        let differs = to.xor(expected, actual);
        to.and(known, differs)
    }
}

impl Cut {
    /// What gives each input its levels on a walk along routes.
    pub fn steering(&self, frames: &Framing) -> impl Fn(Signal) -> Steering {
        let controls = frames.controls();
        move |input| match self.origins.get(&input) {
            Some(origin) => (controls.iter().position(|control| control == origin))
                .map_or(Steering::Held(*origin), Steering::Control),
            None => Steering::Free,
        }
    }

    /// The obligations of the ports as they are with every pin at rest, in `to`, a copy of the circuit.
    ///
    /// Those speak of the state alone, so an induction can lean on them.
    pub fn obligations_at_rest(&self, to: &mut Circuit) -> Word {
        let mut copier = Copier::new(&self.circuit);
        self.circuit
            .states()
            .chain(self.circuit.inputs())
            .for_each(|source| copier.replace(source, source));
        self.roles
            .resting
            .iter()
            .for_each(|&(input, level)| copier.replace(input, Signal::constant(level)));
        let ports = self
            .obligations
            .iter()
            .filter(|obligation| matches!(obligation.claims[0], Claim::Port { .. }));
        ports
            .map(|obligation| copier.copy(to, obligation.signal))
            .filter(|&signal| signal != LOW)
            .collect()
    }

    /// The cut registers of the reference that `obligation` reads, or else those that it depends on.
    pub fn cut_registers(&self, obligation: Signal) -> Vec<usize> {
        let nearest = within(&self.free, &self.circuit.present_cone([obligation]));
        if nearest.is_empty() {
            within(&self.free, &self.circuit.cone([obligation]))
        } else {
            nearest
        }
    }

    /// The registers of the design that are in no pair, of those that `roots` depend on.
    pub fn unpaired_registers(&self, roots: &[Signal]) -> Vec<usize> {
        within(&self.unpaired, &self.circuit.cone(roots.iter().copied()))
    }
}

fn within(registers: &[(Signal, usize)], cone: &[bool]) -> Vec<usize> {
    registers.iter().filter(|(copy, _)| cone[copy.node()]).map(|&(_, register)| register).collect()
}
