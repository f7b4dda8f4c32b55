//! Values that are widened wrongly on their way through a port.

use super::expression::{Expression, Form};
use super::findings::Versions::{All, Old};
use super::findings::{Findings, Kind};
use super::outline::{Connection, DIRECTIONS, NET_TYPES, Outline, VARIABLE_TYPES};
use super::parameters::has_fill;
use super::source::is_name;
use crate::anatomy::Flow;
use crate::verilator::{DataType, Declared};

const THROUGH_A_NET: &str = "assign it to a net of the port's width first";

static OWN_WIDTH: Kind =
    Kind::new("an expression on a wider port, and works it out in its own width", THROUGH_A_NET)
        .icarus(All)
        .own_parser(All);
static FILL: Kind = Kind::new("`'1` on a port as one bit", THROUGH_A_NET).icarus(Old);
static SIGN_CAST: Kind =
    Kind::new("`$signed` or `$unsigned` on a wider port", THROUGH_A_NET).icarus(All);
static SIGNED_SELECT: Kind =
    Kind::new("a select of all of a signed vector on a wider port as signed", THROUGH_A_NET)
        .icarus(Old);
static ARRAY_ORDER: Kind = Kind::new(
    "an array on a port whose range runs the other way",
    "give both ranges one direction",
)
.icarus(Old);
static SIGNED_ONCE: Kind = Kind::new(
    "a port that is `signed` in only one of its two declarations",
    "write `signed` in both",
)
.icarus(Old);

pub(super) fn check<'a>(outline: &Outline<'a>, outlines: &[Outline<'a>], findings: &mut Findings) {
    for (value, port) in connected(outline, outlines) {
        check_connection(value, &port.data_type, port.direction == Some(Flow::Input), findings);
    }
    let is_outermost = |at| outline.subroutine_at(at).is_none() && !outline.is_in_process(at);
    let ports = outline.declarators.iter().filter(|it| it.has(&DIRECTIONS) && is_outermost(it.at));
    for port in ports.filter(|port| !port.has(&NET_TYPES) && !port.has(&VARIABLE_TYPES)) {
        let mut others = outline.declarators_of(port.name).filter(|it| is_outermost(it.at));
        if !port.has(&["signed"]) && others.any(|other| other.has(&["signed"])) {
            findings.add(&SIGNED_ONCE, port.at);
        }
    }
}

/// Each expression on a port of an instance in `outline`, with that port.
pub(super) fn connected<'e, 'a>(
    outline: &'e Outline<'a>,
    outlines: &[Outline<'a>],
) -> Vec<(&'e Expression<'a>, &'a Declared)> {
    let mut connected = Vec::new();
    for instance in &outline.instances {
        for inner in instance.outlines(outlines) {
            for connection in &instance.ports {
                let declared = port_name(inner, connection).and_then(|it| inner.unit.names.get(it));
                let port = declared.into_iter().flatten().find(|it| it.subroutine.is_none());
                connected.extend(port.map(|port| (&connection.value, port)));
            }
        }
    }
    connected
}

fn check_connection(value: &Expression, port: &DataType, is_input: bool, findings: &mut Findings) {
    let descends = |array: &DataType| array.range().map(|[left, right]| left > right);
    let kind = match (&value.form, value.reference().and_then(|it| it.result)) {
        (_, Some(array)) if array.is_unpacked() && descends(array) != descends(port) => {
            &ARRAY_ORDER
        }
        _ if !is_input || port.width() <= value.width => return,
        (Form::Fill(_), _) if has_fill(value) => &FILL,
        (Form::Fill(_), _) => return,
        (Form::Call("$signed"), _) if value.values().low < 0 => &SIGN_CAST,
        (Form::Call("$unsigned"), _) if value.operands.iter().any(|it| it.is_signed) => &SIGN_CAST,
        (Form::Reference(reference), None)
            if reference.selects.last().is_some_and(|select| {
                select.from.is_signed && select.from.width() == value.width
            }) =>
        {
            &SIGNED_SELECT
        }
        _ if value.overflows(value.width) => &OWN_WIDTH,
        _ => return,
    };
    findings.add(kind, value.span.start);
}

/// The port of the module `inner` that `connection` goes to.
fn port_name<'a>(inner: &Outline<'a>, connection: &Connection<'a>) -> Option<&'a str> {
    let source = inner.source;
    connection.name.or_else(|| {
        let mut open = inner.span.start + 1;
        while source.token(open) == "import" {
            open = source.find(open, &[";"]) + 1;
        }
        let open = if source.token(open) == "#" { source.after(open + 1) } else { open };
        let item = source.list(open).into_iter().nth(connection.position)?;
        let (mut at, mut name) = (item.start, None);
        while at < item.end && source.token(at) != "=" {
            name = Some(source.name(at)).filter(|_| is_name(source.token(at))).or(name);
            at = source.after(at);
        }
        name
    })
}
