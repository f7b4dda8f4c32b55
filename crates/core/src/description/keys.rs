//! Every key of a description, with an example and what it means.

/// One key. A `*` in its path stands for the name of a pin, a rule or a tap.
pub(super) struct Key {
    pub path: &'static str,
    /// A line that sets it, within its table.
    pub example: &'static str,
    pub about: &'static str,
}

const fn key(path: &'static str, example: &'static str, about: &'static str) -> Key {
    Key { path, example, about }
}

/// In the order in which a description is written out.
#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("format", "format = 1", "The version of this format."),
    key("name", "name = \"sd480\"", "Also the default top module of the RTL."),
    key("extends", "", ""),
    key("based_on", "based_on = \"ks0678\"", "Verdicts list what differs from this bundled chip. Nothing is inherited from it."),
    key("summary", "summary = \"Our source driver\"", "What the part is, in a few words."),
    key("outputs", "outputs = 480", "Channels: up to 8192."),
    key("bits", "bits = 8", "Bits a channel: 1 to 10."),
    key("ports", "ports = 6", "Channels a clock: 1 to 24. The bus may have 48 bits."),
    key("first_port", "first_port = \"low\"", "low or high: the end of d that goes to a group's lowest channel."),
    key("port_names", "port_names = [\"R\", \"G\", \"B\"]", "The datasheet's name for each port of d, from its low end."),
    key("channel_names", "channel_names = [\"Y\"]", "The datasheet's prefixes for the outputs, used in rotation."),
    key("transfer", "transfer = \"token\"", "token: a start pulse walks along the groups. shift: each edge moves the data along, and there is no start or carry."),
    key("output", "output = \"ladder\"", "ladder; two-ladders, which needs [polarity]; passive for an STN; ternary for e-paper; or switch for LEDs."),
    key("skipped", "skipped = \"keep\"", "keep or unknown: what a line leaves in the groups that a mode skips."),
    key("clock.pin", "pin = \"clk\"", "The shift clock."),
    key("clock.edge", "edge = \"rising\"", "rising or falling."),
    key("start.pins", "pins = [\"stv\"]", "Two bidirectional pins, the forward input first; one plain input; or none, for a start that is always active."),
    key("start.active", "active = \"high\"", "high or low, of the start and of the carry."),
    key("start.delay", "delay = 1", "0 to 3: the edges from the one that sees the start to the first data."),
    key("start.rearm", "rearm = \"end\"", "end or load: a start is heard again after the last data, or only once a load has followed."),
    key("start.first", "first = \"power-on\"", "power-on or load: a start is heard from power-on, or only after the first load."),
    key("start.busy", "busy = \"ignored\"", "ignored or restarts: what a start does during a transfer."),
    key("carry.pin", "pin = \"sto\"", "A plain output, beside a single start pin."),
    key("carry.length", "length = 1", "1 or 2 clocks, or \"until-load\"."),
    key("carry.edge", "edge = \"active\"", "active, or opposite for a flip-flop on the clock's other edge."),
    key("direction.pin", "pin = \"shl\"", "The strap that chooses the direction."),
    key("direction.forward", "forward = \"high\"", "high or low: the level that fills from channel 1."),
    key("direction.reversed", "reversed = true", "With no pin: the chip fills from the far end."),
    key("direction.reverses", "reverses = \"groups\"", "groups, or channels, which also turns round the ports inside each group."),
    key("invert.*", "inv = [0, 1, 2]", "The ports that are inverted while a pin is high, counted from 0 at the low end of d."),
    key("load.pin", "pin = \"ld\"", "The load."),
    key("load.copy", "copy = \"rise\"", "When latch_q takes sample_q: rise, fall, high, clocked (once a pulse) or clocked-high (at every edge)."),
    key("load.show", "show = \"copy\"", "copy or fall: dac_code is latch_q, or takes it when the load falls."),
    key("load.clears", "clears = \"no\"", "no, edge or level: a load ends a transfer and its carry; with level, no start is heard while it is high."),
    key("polarity.pin", "pin = \"pol\"", "The pin that chooses between two ladders, or a passive panel's M."),
    key("polarity.odd_upper", "odd_upper = \"high\"", "high or low: the level that puts odd channels on the upper ladder."),
    key("polarity.sampled", "sampled = \"load\"", "load (as the load rises), show (as the codes are shown) or live."),
    key("off.*", "oe = \"low\"", "out_en is 0 while a pin is high, low, high-clocked or low-clocked. It may be the load."),
    key("binary.pin", "pin = \"mode3\"", "High at the start makes a line binary: one bit of each port fills its channel."),
    key("binary.bit", "bit = 5", "That bit."),
    key("binary.gap", "gap = \"clock\"", "clock or none: how long the outputs are off when a load changes the format."),
    key("gamma.pin", "pin = \"rsw\"", "High switches the ladder off, which gamma_on shows."),
    key("gamma.saving_pin", "saving_pin = \"ps\"", "So does this pin, while saving_when holds."),
    key("gamma.saving_when.*", "saving_when.test2 = 1", "The levels at which saving_pin counts."),
    key("gamma.saving_sampled", "saving_sampled = \"clocked\"", "clocked or live: saving_pin acts as the last edge saw it, or at once."),
    key("spare.*", "testb = \"high\"", "A pin that does nothing, with its level at rest: high, low, high-strap or low-strap."),
    key("labels.*", "ud = \"U/D\"", "A pin's name in the datasheet, if that is not its name in capitals."),
    key("aliases.*", "ld = [\"LATCH\", \"STB\"]", "Other names under which `check` looks for a pin, the likeliest first."),
    key("panel.colour", "colour = \"stripe\"", "stripe or mono: three channels a pixel, or one."),
    key("panel.banks", "banks = 1", "With 2, the first half of the ports draws the upper half of the picture."),
    key("panel.height", "height = 240", "The rows of the whole picture."),
    key("panel.mirror", "mirror = [\"x\"]", "x, y or both."),
    key("panel.average", "average = 4", "A passive panel's picture is the mean of this many frames."),
    key("panel.widths", "widths = [320, 640]", "The usual widths of a generic family, whose outputs follow the width in use. Setting `outputs` removes them."),
    key("rows.clock", "clock = \"cpv\"", "The clock of a shift register of rows. It may be the load."),
    key("rows.edge", "edge = \"rising\"", "rising or falling."),
    key("rows.start", "start = \"stv\"", "What that clock shifts in."),
    key("rows.active", "active = \"high\"", "high or low."),
    key("rows.offset", "offset = 0", "The stages before the first row, or \"any\" to go by the first line of a run."),
    key("rows.address", "address = [\"a\", \"b\"]", "Addressed rows, in place of those: the pins, least significant first."),
    key("limits.*", "load-width = \"3 clocks\"", "Rules for the controller: a time, a number of clocks, or a table with least, level (error or warning) and ruling."),
    key("references.supply", "supply = \"AVDD\"", "The analog supply."),
    key("references.range", "range = [4.5, 5.5]", "Its lowest and highest voltage."),
    key("references.default", "default = 5.0", "Its voltage unless the user gives one."),
    key("references.binary_supply", "binary_supply = \"BVDD\"", "The supply of binary output."),
    key("references.binary_least", "binary_least = 2.6", "Its lowest voltage."),
    key("ladder.resistors", "resistors = [{ ohms = 6300, steps = 63 }]", "In ohms, from code 0. A table stands for equal steps."),
    key("ladder.hidden_nodes", "hidden_nodes = [0]", "The nodes that no code selects. Node n lies before resistor n."),
    key("ladder.taps.*", "taps = { V0 = 0, V1 = 63 }", "The reference pins of the upper or only ladder, each with its node."),
    key("ladder.order", "order = \"monotonic\"", "monotonic, falling or rising: how the taps' voltages must run from node 0."),
    key("ladder.range", "range = [{ volts = 0.1 }, { share = 1.0, volts = -0.1 }]", "The lowest and highest voltage of a tap, as a share of the supply plus volts."),
    key("ladder.defaults", "defaults = [4.9, 0.1]", "The first and last node. A plain number is in volts at the default supply, and follows the supply."),
    key("ladder.lower.taps.*", "lower.taps = { V3 = 0, V2 = 63 }", "The same four keys for the lower of two ladders."),
    key("ladder.lower.order", "lower.order = \"rising\"", ""),
    key("ladder.lower.range", "lower.range = [{ volts = 0.1 }, { share = 0.5 }]", ""),
    key("ladder.lower.defaults", "lower.defaults = [0.5, 2.0]", ""),
    key("stimulus.cases", "cases = 2000", "The random cases of a default run, for this many outputs."),
    key("stimulus.panels", "panels = [{ chips = 8, lines = 768, blank_lines = 38, clock_khz = 30500, line_ns = 20700 }]", "Real panels whose frames the stimulus imitates, the largest first."),
    key("modes", "when = { mode1 = 0 }\nskip = 4", "Levels of straps that leave groups in the middle out. The first that fits counts."),
    key("ignore", "port = \"dac_code\"\nwhile = { ld = 1 }\nwhy = \"The outputs settle during the load.\"", "A port that is not compared, always or at some levels. Every verdict says so."),
    key("rulings", "about = \"whether the load clears by its edge or its level\"\nchoices = [\"load.clears=edge\", \"load.clears=level\"]", "A point that the datasheet leaves open. When a design fails, each choice is tried, for a hint."),
    key("requirements", "text = \"The load copies the line to the outputs.\"\nsource = \"Table 3\"\nports = [\"dac_code\"]", "One row of the report's test plan, with the features, cases, rules and ports that cover it, or why it is unchecked."),
];

/// The fields of a rule's table.
pub(super) const LIMIT_FIELDS: [&str; 7] =
    ["least", "level", "ruling", "low", "held", "rising", "waking"];

impl Key {
    pub fn matches(&self, path: &str) -> bool {
        match self.path.strip_suffix('*') {
            Some(table) => path.strip_prefix(table).is_some_and(|name| !name.contains('.')),
            None => path == self.path,
        }
    }
}

/// Why `path` is not a key, unless it is one. With `is_removal`, it may be a whole table.
pub(super) fn complaint(path: &str, is_removal: bool) -> Option<String> {
    let segments: Vec<_> = path.split('.').collect();
    let is_table = KEYS.iter().any(|key| key.path.starts_with(&format!("{path}.")));
    if let ["limits", _, field] = segments[..] {
        return (!LIMIT_FIELDS.contains(&field)).then(|| unknown("key", field, LIMIT_FIELDS));
    } else if KEYS.iter().any(|key| key.matches(path)) || is_table && is_removal {
        return None;
    } else if is_table {
        let first = KEYS.iter().find(|key| key.path.starts_with(&format!("{path}.")))?;
        return Some(format!(
            "this is a table; write [{}], and under it `{}`",
            segments[0], first.example
        ));
    }
    let last = segments[segments.len() - 1];
    let paths: Vec<_> = KEYS.iter().map(|key| key.path.replace('*', last)).collect();
    // A key that follows a table's header belongs to that table, which is easy to forget.
    if segments.len() > 1 && KEYS.iter().any(|key| key.path == last) {
        return Some(format!("there is no such key; put `{last}` above the first [table]"));
    }
    let in_other_table = KEYS.iter().filter(|key| key.path.ends_with(&format!(".{last}")));
    let near = nearest(path, paths.iter().map(String::as_str));
    Some(match near.or(in_other_table.map(|key| key.path).next()) {
        Some(near) => format!("there is no such key; did you mean `{near}`?"),
        None => "there is no such key; `lcdcosim chips ks0678 --describe` shows them all".into(),
    })
}

/// The one of `known` that `word` is most likely a misspelling of.
fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_ascii_lowercase();
    let distance = |known| (strsim::damerau_levenshtein(&word[..word.len().min(80)], known), known);
    let (distance, near) = known.into_iter().map(distance).min_by_key(|&(distance, _)| distance)?;
    (distance <= 1 + word.len() / 5).then_some(near)
}

/// Says that `word` is no `kind`, and what is.
pub(super) fn unknown<'a>(
    kind: &str,
    word: &str,
    known: impl IntoIterator<Item = &'a str> + Clone,
) -> String {
    let near = word.is_ascii().then(|| nearest(word, known.clone())).flatten();
    let word: String = word.escape_debug().take(40).collect();
    match near {
        Some(near) => format!("there is no {kind} `{word}`; did you mean `{near}`?"),
        None => {
            format!("there is no {kind} `{word}`; choose from {}", Vec::from_iter(known).join(", "))
        }
    }
}
