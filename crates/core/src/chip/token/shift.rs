//! The shift register: the token that walks along the groups, and the carry that it hands on.

use crate::chip::domain::{Bit, Concrete, Count, Domain, Fields, State, Token};
use crate::description::{Clears, Description};

/// What one active edge of the clock did.
#[derive(Clone, Debug)]
pub struct Clocked<D: Domain = Concrete> {
    /// It was edge 0.
    pub starts: D::Bit,
    /// The group that took the bus.
    pub writes: D::Count,
    /// It made the carry active.
    pub raises_carry: D::Bit,
    /// It wrote the last group.
    pub finishes: D::Bit,
}

/// Where a transfer stands.
#[derive(Clone, Debug)]
pub struct ShiftRegister<D: Domain = Concrete> {
    /// The number that the next edge has in the transfer. There is none in standby.
    pub next_edge: D::Count,
    /// The group that the next edge writes, if it is a data edge.
    pub token: D::Token,
    /// Whether it hears no start until a load.
    pub waits_for_load: D::Bit,
    /// While the carry is active, the number of edges that it will outlast.
    carry: D::Count,
    /// The carry as the clock's other edge last took it.
    retimed_carry: D::Bit,
}

/// What follows from an edge's number and the straps.
struct Advance<'a, D: Domain> {
    chip: &'a Description,
    first_group: D::Count,
    next_edge: D::Count,
    next_group: D::Count,
    raises_carry: D::Bit,
    finishes: D::Bit,
}

impl<D: Domain> State<D> for Advance<'_, D> {
    fn list(&mut self, fields: &mut impl Fields<D>) {
        let Self { chip, first_group, next_edge, next_group, raises_carry, finishes } = self;
        fields.count("first_group", chip.groups as u32, first_group);
        fields.count("next_edge", chip.start.delay + chip.groups as u32, next_edge);
        fields.count("next_group", chip.groups as u32, next_group);
        fields.bit("raises_carry", raises_carry);
        fields.bit("finishes", finishes);
    }
}

impl<'a, D: Domain> Advance<'a, D> {
    #[inline(always)]
    fn of(chip: &'a Description, pins: D::Pins, edge: &D::Count) -> Self {
        let mut advance = Self {
            chip,
            first_group: None.into(),
            next_edge: None.into(),
            next_group: None.into(),
            raises_carry: false.into(),
            finishes: false.into(),
        };
        D::by_straps(
            chip,
            pins,
            &mut advance,
            #[inline(always)]
            |advance, mode, is_forward| {
                let (delay, skip) = (chip.start.delay, mode.skip as u32);
                let used = chip.groups as u32 - skip;
                let group = |nth: u32| {
                    let distance = nth + if nth < used / 2 { 0 } else { skip };
                    if is_forward { distance } else { chip.groups as u32 - 1 - distance }
                };
                advance.first_group = Some(group(0)).into();
                advance.raises_carry = edge.has(|edge| edge + 1 == used);
                advance.finishes = edge.has(|edge| edge + 1 >= delay + used);
                advance.next_edge = edge.then(|edge| (edge + 1 < delay + used).then_some(edge + 1));
                advance.next_group = advance.next_edge.then(|it| it.checked_sub(delay).map(group));
            },
        );
        advance
    }
}

impl<D: Domain> ShiftRegister<D> {
    pub(super) fn new(chip: &Description) -> Self {
        Self {
            next_edge: None.into(),
            token: D::Token::none(chip.groups),
            waits_for_load: chip.start.waits_for_first_load.into(),
            carry: None.into(),
            retimed_carry: false.into(),
        }
    }

    pub(super) fn list(&mut self, chip: &Description, fields: &mut impl Fields<D>) {
        let Self { next_edge, token, waits_for_load, carry, retimed_carry } = self;
        fields.count("next_edge", chip.start.delay + chip.groups as u32, next_edge);
        fields.token("token", token);
        fields.bit("waits_for_load", waits_for_load);
        fields.count("carry", chip.carry.clocks.unwrap_or(1), carry);
        fields.bit("retimed_carry", retimed_carry);
    }

    pub(super) fn reset(&mut self, chip: &Description) {
        self.clear();
        self.waits_for_load = chip.start.waits_for_first_load.into();
    }

    /// Ends any transfer and carry.
    pub(super) fn clear(&mut self) {
        self.token.point_at(None.into());
        (self.next_edge, self.carry, self.retimed_carry) = (None.into(), None.into(), false.into());
    }

    /// What a load does, after any clock edge of its step.
    pub(super) fn load(&mut self, chip: &Description) {
        self.waits_for_load = false.into();
        if chip.load.clears != Clears::No {
            self.clear();
        } else if chip.carry.clocks.is_none() {
            self.carry = None.into();
        }
    }

    #[inline(always)]
    pub(super) fn retime(&mut self) {
        self.retimed_carry = self.carry.exists();
    }

    /// Whether the carry is active, before any retiming.
    #[inline(always)]
    pub fn has_carry(&self) -> D::Bit {
        self.carry.exists()
    }

    /// Whether the carry is active on its pin.
    #[inline(always)]
    pub fn is_carry_active(&self, chip: &Description) -> D::Bit {
        if chip.carry.is_retimed { self.retimed_carry } else { self.has_carry() }
    }

    /// Whether a transfer is under way, or a carry is on its pin or about to be.
    #[inline(always)]
    pub fn is_in_use(&self, chip: &Description) -> D::Bit {
        let has_carry = self.has_carry() | self.is_carry_active(chip);
        self.next_edge.exists() | D::Bit::from(chip.carry.has_pin) & has_carry
    }

    /// One active edge, which sees the straps in `pins`.
    #[inline(always)]
    pub(super) fn clock(
        &mut self,
        chip: &Description,
        pins: D::Pins,
        is_start_heard: D::Bit,
    ) -> Clocked<D> {
        if chip.carry.clocks.is_some() {
            self.carry = self.carry.then(|left| left.checked_sub(1));
        }
        let may_start =
            self.next_edge.exists().choose(chip.start.restarts.into(), !self.waits_for_load);
        let starts = is_start_heard & may_start;
        let edge = D::Count::choose(starts, Some(0).into(), self.next_edge.clone());
        if edge.exists().is_surely_low() {
            let no = false.into();
            return Clocked { starts: no, writes: None.into(), raises_carry: no, finishes: no };
        }
        let Advance { first_group, next_edge, next_group, raises_carry, finishes, .. } =
            Advance::<D>::of(chip, pins, &edge);
        let writes_at_once = starts & (chip.start.delay == 0).into();
        let writes = D::Count::choose(writes_at_once, first_group, self.token.group());
        let whole_carry = Some(chip.carry.clocks.unwrap_or(1) - 1).into();
        self.carry = D::Count::choose(raises_carry, whole_carry, self.carry.clone());
        self.waits_for_load =
            finishes.choose(chip.start.rearms_at_load.into(), self.waits_for_load);
        self.next_edge = next_edge;
        self.token.point_at(next_group);
        Clocked { starts, writes, raises_carry, finishes }
    }
}

impl Copy for Clocked {}

impl ShiftRegister {
    /// Whether the next edge of the transfer writes a group.
    pub(super) fn is_at_data_edge(&self) -> bool {
        self.token.group().is_some()
    }

    #[inline(always)]
    pub(super) fn written(&self, chip: &Description) -> Option<usize> {
        self.next_edge.map(|edge| edge.saturating_sub(chip.start.delay) as usize)
    }
}
