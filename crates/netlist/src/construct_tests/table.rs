//! The constructs of `tests/constructs/`, and a JBT6L77 that shows the results of many at once.

use std::path::Path;

use lcdcosim_sim::Rtl;

/// The value of `d` before each rising edge of `clk`.
pub const OPERANDS: [u64; 8] =
    [0x2e371, 0x15a3b, 0x3ffff, 0x00000, 0x1b2c5, 0x2a5c2, 0x20824, 0x0d19e];
/// The chip's outputs that may show anything until data is written.
pub const PORTS: [&str; 3] = ["dac_code", "sample_q", "latch_q"];
const PORT_WIDTH: usize = 1440;
pub const WIDTH: usize = 32;
/// How many results fit on the ports.
pub const MOST_IN_A_DESIGN: usize = PORTS.len() * PORT_WIDTH / WIDTH;

/// Bits from the lowest, with `None` for an x.
pub type Bits = Vec<Option<bool>>;

pub struct Construct {
    pub name: String,
    pub text: String,
    /// The right value of `y` after each rising edge.
    pub results: Vec<Bits>,
}

pub fn constructs() -> Vec<Construct> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/constructs");
    let files = lcdcosim_sim::bundled::files_in(&folder, &["sv"]).unwrap();
    let texts = files.iter().map(|file| std::fs::read_to_string(file).unwrap());
    texts.flat_map(|text| Vec::from_iter(text.split("\n\n").map(Construct::parse))).collect()
}

impl Construct {
    fn parse(text: &str) -> Self {
        let last_after = |start| {
            let rest = text.lines().rev().find_map(|line| line.strip_prefix(start));
            rest.unwrap_or_else(|| panic!("no line starts with `{start}` in:\n{text}")).split(' ')
        };
        let name = last_after("module ").next().unwrap().to_owned();
        let results: Vec<_> = last_after("// = ").map(parse_hex).collect();
        assert_eq!(results.len(), OPERANDS.len(), "{name}");
        assert!(results.iter().all(|bits| bits.len() == WIDTH), "{name}");
        Self { name, text: format!("{text}\n"), results }
    }

    fn file(&self) -> String {
        format!("{}.sv", self.name)
    }

    /// Whether `message` has a line of the construct's file.
    pub fn is_named_in(&self, message: &str) -> bool {
        message.contains(&format!("/{}:", self.file()))
    }
}

fn parse_hex(digits: &str) -> Bits {
    let bits = |digit: char| {
        let value = (digit != 'x').then(|| digit.to_digit(16).unwrap());
        (0..4).map(move |bit| value.map(|value| value >> bit & 1 == 1))
    };
    digits.chars().rev().flat_map(bits).collect()
}

/// As in the table, but with `?` for a digit that has both x and known bits.
pub fn hex(bits: &[Option<bool>]) -> String {
    let digit = |bits: &[Option<bool>]| {
        let value = bits.iter().rev().try_fold(0, |value, &bit| Some(value << 1 | u32::from(bit?)));
        let unknown = if bits.iter().all(Option::is_none) { 'x' } else { '?' };
        value.and_then(|value| char::from_digit(value, 16)).unwrap_or(unknown)
    };
    bits.chunks(4).rev().map(digit).collect()
}

/// Writes a file for each construct into `folder`, and a top module with their results on [`PORTS`].
pub fn design(constructs: &[&Construct], folder: &Path) -> Rtl {
    let (mut rtl, mut instances) = (Rtl::default(), String::new());
    let mut add = |name: &str, text: &str| {
        std::fs::write(folder.join(name), text).unwrap();
        rtl.files.push(folder.join(name));
    };
    for (index, construct) in constructs.iter().enumerate() {
        add(&construct.file(), &construct.text);
        let setting = if construct.text.contains("FROM_G") { "#(FROM_G)" } else { "" };
        let (name, low) = (&construct.name, WIDTH * index);
        instances += &format!("  {name} {setting} u{index} (cph, d, results[{low} +: {WIDTH}]);\n");
    }
    let (top_bit, ports) = (WIDTH * constructs.len() - 1, PORTS.join(", "));
    let [first, second, third] = PORTS;
    let top = format!(
        "module jbt6l77 #(parameter FROM_G = 1) (
  input por_n, cph, load, ud, testb, dio_i, doi_i, input [17:0] d,
  output dio_o, doi_o, dio_oe, doi_oe, output [239:0] out_en, output [{PORT_WIDTH}-1:0] {ports});
  wire [{top_bit}:0] results;
{instances}  assign {{{third}, {second}, {first}}} = results;
  assign dio_o = 0, doi_o = 0, dio_oe = !ud, doi_oe = ud, out_en = 0;
endmodule
"
    );
    add("jbt6l77.sv", &top);
    rtl.parameters.push("FROM_G=0".into());
    rtl
}
