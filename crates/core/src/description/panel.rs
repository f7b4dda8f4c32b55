//! The keys of the glass behind a chip: its layout, its rows, and the names that recordings use.

use super::pins::Pins;
use super::reader::{self, Reader};
use super::value::Value;
use super::{MAX_OUTPUTS, OutputKind, keys, lasting};
use crate::error::Result;
use crate::panel::{Layout, MAX_PICTURE_ROWS};
use crate::signal::{CPV, Input, Role, STV, VOLATILE};

/// The most frames whose mean a passive panel's picture can be.
pub const MAX_AVERAGED_FRAMES: usize = 64;
const MOST_ADDRESS_PINS: usize = 8;
const MOST_OFFSET: usize = 63;

/// What a description says of the glass.
#[derive(Clone, Debug)]
pub struct PanelKeys {
    /// Where each channel is in the picture.
    pub layout: Layout,
    /// The rows of the whole picture.
    pub height: Option<usize>,
    /// How many frames a passive panel's picture is the mean of.
    pub average: usize,
    /// The usual widths of a generic family, in pixels. A chip of one size has none.
    pub widths: Vec<usize>,
    /// How a row is selected.
    pub rows: Rows,
    /// The pins that `rows` names, other than the chip's own.
    pub pins: &'static [Input],
    /// Other names under which a recording may have a pin, by the pin's bits.
    pub aliases: Vec<(u64, Vec<String>)>,
}

/// How a row is selected.
#[derive(Clone, Copy, Debug)]
pub enum Rows {
    /// By a 1 that walks along a shift register.
    Shifted(RowShift),
    /// By a binary address on these neighbouring bits of `Levels`.
    Addressed(u64),
}

/// A shift register of rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowShift {
    /// Its clock, which may be a pin of the chip.
    pub clock: u64,
    /// Whether that acts on its rise.
    pub clock_rises: bool,
    /// Its start.
    pub start: u64,
    /// Whether that is active when high.
    pub is_active_high: bool,
    /// The stages before the first row. With `None`, the first line of a run tells.
    pub offset: Option<usize>,
}

impl RowShift {
    /// The gate driver of a description that has no `rows` keys.
    pub const USUAL: Self =
        Self { clock: CPV, clock_rises: true, start: STV, is_active_high: true, offset: Some(0) };
}

/// A key that is not given leaves no record, so older descriptions keep their text.
pub(super) fn read(
    reader: &mut Reader,
    pins: &mut Pins,
    ports: usize,
    output: OutputKind,
) -> Result<PanelKeys> {
    let is_mono = optional(reader, "panel.colour", &[("stripe", false), ("mono", true)])?;
    let banks = reader.integer("panel.banks", 1..=2)?.unwrap_or(1);
    let complaint = "two banks need an even number of `ports`";
    reader.require(ports.is_multiple_of(banks), &["panel.banks", "ports"], complaint)?;
    let height = reader.integer("panel.height", 1..=MAX_PICTURE_ROWS)?;
    let complaint = "two banks need an even `panel.height`";
    reader.require(
        height.unwrap_or(0).is_multiple_of(banks),
        &["panel.height", "panel.banks"],
        complaint,
    )?;
    let axes = reader.list("panel.mirror", |axis| reader::choice(axis, &[("x", 0), ("y", 1)]))?;
    let mirrors = [0, 1].map(|axis| axes.iter().flatten().any(|&it| it == axis));
    let average = reader.integer("panel.average", 1..=MAX_AVERAGED_FRAMES)?;
    let complaint = "only a `passive` output has frames to average; remove this";
    reader.require(
        average.is_none() || output == OutputKind::Passive,
        &["panel.average"],
        complaint,
    )?;
    let widths = reader.list("panel.widths", |width| reader::integer(width, 1..=MAX_OUTPUTS))?;
    let mut own = Vec::new();
    let rows = match reader.has("rows.address") {
        true => address(reader, pins, &mut own)?,
        false if reader.has("rows") => shift(reader, pins, output, &mut own)?,
        false => Rows::Shifted(RowShift::USUAL),
    };
    if let (Rows::Addressed(address), Some(height)) = (rows, height) {
        let most = banks << address.count_ones();
        let complaint =
            format!("these address pins reach {most} rows; add one, or lower the height");
        reader.require(height <= most, &["panel.height", "rows.address"], complaint)?;
    }
    Ok(PanelKeys {
        layout: Layout { is_mono, banks, ports, mirrors },
        height,
        average: average.unwrap_or(1),
        widths: widths.unwrap_or_default(),
        rows,
        aliases: aliases(reader, pins, &own)?,
        pins: own.leak(),
    })
}

/// One of `choices`, and by default the first.
fn optional<T: Copy>(reader: &mut Reader, path: &str, choices: &[(&str, T)]) -> Result<T> {
    Ok(reader.parsed(path, |value| reader::choice(value, choices))?.unwrap_or(choices[0].1))
}

fn panel_pin(
    reader: &mut Reader,
    pins: &mut Pins,
    (path, name): (&str, &str),
    offset: u32,
) -> Result<Input> {
    pins.reserve(reader, path, name)?;
    let label = reader.text(&format!("labels.{name}"))?;
    let label = label.unwrap_or_else(|| lasting(name.to_ascii_uppercase()));
    Ok(Input { name: lasting(name), offset, ..Input::new(label, Role::Control) })
}

fn address(reader: &mut Reader, pins: &mut Pins, own: &mut Vec<Input>) -> Result<Rows> {
    for key in ["clock", "edge", "start", "active", "offset"].map(|key| format!("rows.{key}")) {
        let complaint = "rows are addressed or shifted, not both; remove one with `false`";
        reader.require(!reader.has(&key), &[&key, "rows.address"], complaint)?;
    }
    let names = reader.list("rows.address", reader::identifier)?.unwrap_or_default();
    let first: u32 = pins.inputs.iter().map(|input| input.width).sum();
    let most = MOST_ADDRESS_PINS.min((VOLATILE.offset - first) as usize);
    let complaint =
        format!("give at least one pin; beside the chip's own inputs there is room for {most}");
    reader.require((1..=most).contains(&names.len()), &["rows.address"], complaint)?;
    for (offset, name) in (first..).zip(&names) {
        own.push(panel_pin(reader, pins, ("rows.address", name), offset)?);
    }
    Ok(Rows::Addressed(own.iter().map(Input::mask).sum()))
}

fn shift(
    reader: &mut Reader,
    pins: &mut Pins,
    output: OutputKind,
    own: &mut Vec<Input>,
) -> Result<Rows> {
    let clock_rises = optional(reader, "rows.edge", &[("rising", true), ("falling", false)])?;
    let is_active_high = optional(reader, "rows.active", &[("high", true), ("low", false)])?;
    let mut pin = |path, usual, bit: u64, rests_high| -> Result<u64> {
        let name = reader.identifier(path)?.unwrap_or(usual);
        if let Ok(shared) = pins.find(name) {
            return Ok(shared);
        }
        own.push(Input { rests_high, ..panel_pin(reader, pins, (path, name), bit.ilog2())? });
        Ok(bit)
    };
    let start = pin("rows.start", "stv", STV, !is_active_high)?;
    let clock = pin("rows.clock", "cpv", CPV, false)?;
    let offset = reader.parsed("rows.offset", |offset| match offset {
        Value::Text(word) if word == "any" && !output.has_ladder() => Ok(None),
        number => reader::integer(number, 0..=MOST_OFFSET).map(Some),
    })?;
    let offset = offset.unwrap_or(Some(0));
    Ok(Rows::Shifted(RowShift { clock, clock_rises, start, is_active_high, offset }))
}

fn aliases(reader: &mut Reader, pins: &Pins, own: &[Input]) -> Result<Vec<(u64, Vec<String>)>> {
    let (known, mut aliases) = (pins.inputs.iter().chain(own), Vec::new());
    for name in reader.names_in("aliases") {
        let path = format!("aliases.{name}");
        if let Some(pin) = known.clone().find(|pin| pin.name == name) {
            aliases.push((pin.mask(), reader.list(&path, reader::plain_text)?.unwrap_or_default()));
        } else if !reader.is_inherited(&path) {
            let complaint = keys::unknown("pin", &name, known.map(|pin| pin.name));
            return Err(reader.error(&[&path], complaint));
        }
    }
    Ok(aliases)
}
