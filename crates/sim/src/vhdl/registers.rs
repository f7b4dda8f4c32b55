//! Gives back the registers that GHDL 2.0 loses.
//!
//! For a clocked write at a variable index it infers no flip-flop. It leaves a multiplexer that is
//! enabled by "the clock has an edge", and writes that net as 0. Here the net becomes 1, so that the
//! multiplexers give the next value, and a register goes after them.

use std::collections::{HashMap, HashSet};

use super::listing::{Listing, choice, words};

struct Rebuilder<'a> {
    listing: &'a Listing,
    /// The nets that are only true at a clock edge, each with its event, such as `posedge clk`.
    enables: HashMap<&'a str, String>,
    /// Nets, and the text that takes the place of their gates.
    registers: Vec<(String, String)>,
}

/// `edges` has the event of each edge net, and `initial` the first digits of the signals that have any.
///
/// The error is a net that uses an edge in some other way.
pub(super) fn restore(
    listing: &mut Listing,
    edges: &HashMap<String, String>,
    initial: &HashMap<String, String>,
) -> Result<(), String> {
    let gates = || listing.gates();
    let mut enables: HashMap<_, _> = gates()
        .filter(|(_, _, remark)| ["posedge", "negedge"].contains(remark))
        .map(|(net, ..)| edges.get(net).map(|event| (net, event.clone())).ok_or(net))
        .collect::<Result<_, _>>()?;
    let edge_nets: Vec<_> = enables.keys().map(|&net| net.to_owned()).collect();
    let mut known = 0;
    while std::mem::replace(&mut known, enables.len()) < enables.len() {
        for (net, driver, _) in gates().filter(|(_, driver, _)| driver.contains(" & ")) {
            if let Some(event) = driver.split(" & ").find_map(|operand| enables.get(operand)) {
                enables.insert(net, event.clone());
            }
        }
    }
    for (net, driver, _) in gates().filter(|(net, ..)| !enables.contains_key(net)) {
        let data = choice(driver).map_or(driver, |[condition, ..]| &driver[condition.len()..]);
        if words(data).any(|word| enables.contains_key(word)) {
            return Err(net.into());
        }
    }

    let mut rebuilder = Rebuilder { listing, enables, registers: Vec::new() };
    for (net, driver, remark) in gates() {
        if remark.ends_with("signal)") || listing.is_port(net) {
            rebuilder.place(driver, initial.get(net).map(String::as_str))?;
        }
    }
    rebuilder.check()?;
    for (net, text) in rebuilder.registers {
        listing.redeclare(&net, "reg");
        listing.replace_gate(&net, text);
    }
    edge_nets.iter().for_each(|net| listing.replace_gate(net, format!("  assign {net} = 1'b1;")));
    Ok(())
}

fn parts(driver: &str) -> impl Iterator<Item = &str> {
    let inside = driver.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    inside.filter(|inside| !inside.contains('{')).into_iter().flat_map(|inside| inside.split(", "))
}

impl Rebuilder<'_> {
    /// The error is a net that needs a register and has none, or is also read before its register.
    fn check(&self) -> Result<(), String> {
        let listing = self.listing;
        let is_signal =
            |net: &str, remark: &str| remark.ends_with("signal)") || listing.is_port(net);
        let mut held: HashSet<&str> = self.registers.iter().map(|(net, _)| net.as_str()).collect();
        let mut open: Vec<_> = listing
            .gates()
            .filter(|&(net, _, remark)| is_signal(net, remark))
            .map(|(net, ..)| net)
            .collect();
        let mut seen = held.clone();
        while let Some(net) = open.pop() {
            let Some(driver) = listing.driver(net).filter(|_| seen.insert(net)) else { continue };
            if choice(driver).is_some_and(|[condition, ..]| self.enables.contains_key(condition)) {
                return Err(net.into());
            }
            open.extend(words(driver));
        }
        // A variable's new value is also read at the edge that writes it.
        let mut known = 0;
        while std::mem::replace(&mut known, held.len()) < held.len() {
            for (net, driver, remark) in listing.gates() {
                if !is_signal(net, remark) && words(driver).any(|word| held.contains(word)) {
                    parts(driver).next().ok_or(net)?;
                    held.insert(net);
                }
            }
        }
        let mut blocks =
            listing.lines.iter().filter_map(|line| line.strip_prefix("    ")?.split_once(" <= "));
        let early = blocks.find_map(|(_, value)| words(value).find(|word| held.contains(word)));
        early.map_or(Ok(()), |net| Err(net.into()))
    }

    /// The event of the multiplexers that `net` is made of, if it is.
    fn event(&self, net: &str) -> Option<&String> {
        let driver = self.listing.driver(net)?;
        match choice(driver) {
            Some([condition, ..]) => self.enables.get(condition),
            None => parts(driver).find_map(|part| self.event(part)),
        }
    }

    /// Puts registers in `net`, which a signal takes, and which starts with the digits `initial`.
    fn place(&mut self, net: &str, mut initial: Option<&str>) -> Result<(), String> {
        let Some(driver) = self.listing.driver(net) else { return Ok(()) };
        let Some([condition, yes, no]) = choice(driver) else {
            for part in parts(driver) {
                let split = initial
                    .zip(self.listing.width(part))
                    .and_then(|(digits, width)| digits.split_at_checked(width));
                self.place(part, split.map(|(own, _)| own))?;
                initial = split.map(|(_, rest)| rest);
            }
            return Ok(());
        };
        let is_constant = |operand: &str| {
            self.listing.driver(operand).is_none() && !self.listing.is_port(operand)
        };
        let process = match (self.enables.get(condition), self.event(yes), self.event(no)) {
            (Some(event), ..) => format!("@({event})\n    {net} <= {driver};"),
            (None, None, None) => return Ok(()),
            // An asynchronous reset.
            (None, None, Some(event)) if is_constant(yes) => {
                format!(
                    "@({event} or posedge {condition})\n    if ({condition}) {net} <= {yes};\n    else {net} <= {no};"
                )
            }
            _ => return Err(net.into()),
        };
        let first =
            initial.map(|digits| format!("\n  initial {net} <= {}'b{digits};", digits.len()));
        self.registers
            .push((net.into(), format!("  always {process}{}", first.unwrap_or_default())));
        Ok(())
    }
}
